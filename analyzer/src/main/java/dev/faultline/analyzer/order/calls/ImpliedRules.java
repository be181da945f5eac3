package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.HiddenState;
import dev.faultline.trace.event.Hook;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The accesses that calls imply. Allocating and freeing write the block. Initialising or destroying
 * a synchronisation object, or closing a stream, writes its first byte, and using it reads that
 * byte. A function with hidden state reads or writes a byte that stands for the state, and writes
 * its static result.
 */
public final class ImpliedRules {
  private final StepWriter steps;
  private final LongPredicate mortal;
  private final BooleanSupplier mayRace;

  /**
   * Makes the rules for one walk.
   *
   * @param mortal whether the program may ever imply a write of a byte
   * @param mayRace whether what happens now is checked, and can meet another thread
   */
  public ImpliedRules(StepWriter steps, LongPredicate mortal, BooleanSupplier mayRace) {
    this.steps = steps;
    this.mortal = mortal;
    this.mayRace = mayRace;
  }

  /** Returns whether it counts as a write. */
  public boolean allocated(int thread, Call call, long block, long size) {
    return call.hook() != Hook.BLOCK_SIZE && writes(thread, call, Step.ALLOCATE, block, size);
  }

  /** Returns whether it counts as a write. */
  public boolean freed(int thread, Call call, long block, long size) {
    return writes(thread, call, Step.FREE, block, size);
  }

  private boolean writes(int thread, Call call, Step step, long block, long size) {
    // A use after free needs no second thread.
    boolean counts =
        call.isProgramsOwn()
            && (mayRace.getAsBoolean() || (step == Step.FREE && steps.sink.mindsFreedMemory()));
    if (counts) {
      steps.add(thread, step, block, size);
    }
    return counts;
  }

  /** It comes before the call's own rules, so that a use precedes the release that it makes. */
  public void apply(CallChange change) {
    if (!mayRace.getAsBoolean()) {
      return;
    }
    if (change.phase() == CallChange.Phase.ENTERED) {
      entered(change.thread(), change.call());
    } else if (change.phase() == CallChange.Phase.RETURNED) {
      returned(change.thread(), change.call(), change.result());
    }
  }

  /**
   * A waiter may wake without the signal. So the wake-up does not show that the signaller is done
   * with the condition, and its use comes after the call's own rules.
   */
  public void applyLate(CallChange change) {
    if (change.call().hook() == Hook.COND_SIGNAL
        && change.phase() == CallChange.Phase.ENTERED
        && mayRace.getAsBoolean()) {
      use(change.thread(), change.call(), change.call().first());
    }
  }

  /** Whether a call with this hook writes the first byte of its object. */
  public static boolean writesObject(@Nullable Hook hook) {
    return hook == Hook.SYNC_RESET || hook == Hook.SYNC_DESTROY || hook == Hook.CLOSES_STREAM;
  }

  private void entered(int thread, Call call) {
    if (writesObject(call.hook())) {
      writes(thread, call, Step.IMPLIED_WRITE, call.first(), 1);
    }
    switch (Objects.requireNonNull(call.hook())) {
      // A lock needs none: whoever takes it gives it up.
      case UNLOCK, RW_UNLOCK, SEM_POST, SEM_WAIT, BARRIER_WAIT, USES_STREAM, DUPLICATE ->
          use(thread, call, call.first());
      case COND_WAIT -> {
        use(thread, call, call.first());
        use(thread, call, call.second());
      }

      // libc's own look into the environment races with setenv as the program's does.
      case READS_STATE -> steps.add(thread, Step.IMPLIED_READ, stateOf(call).address(), 1);
      case CHANGES_STATE -> {
        if (changesState(call)) {
          steps.add(thread, Step.IMPLIED_WRITE, stateOf(call).address(), 1);
        }
      }
      default -> {}
    }
  }

  private void returned(int thread, Call call, long result) {
    if (changesState(call) && result != 0 && stateOf(call).resultBytes() > 0) {
      steps.add(thread, Step.IMPLIED_WRITE, result, stateOf(call).resultBytes());
    }
  }

  private void use(int thread, Call call, long object) {
    if (object != 0 && call.isProgramsOwn() && mortal.test(object)) {
      steps.add(thread, Step.IMPLIED_READ, object, 1);
    }
  }

  private static boolean changesState(Call call) {
    return call.hook() == Hook.CHANGES_STATE && call.second() == 0 && call.isProgramsOwn();
  }

  private static HiddenState stateOf(Call call) {
    return HiddenState.ofCode(call.first());
  }
}
