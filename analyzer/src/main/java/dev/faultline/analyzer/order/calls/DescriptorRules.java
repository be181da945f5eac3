package dev.faultline.analyzer.order.calls;

import com.carrotsearch.hppc.IntHashSet;
import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.IntLongHashMap;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.DescriptorBytes;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Hook;
import java.util.function.BooleanSupplier;

/** A system call reads its descriptor, and the program's call of close writes it. */
public final class DescriptorRules {
  private static final int CLOSE = 3;
  private static final int CLOSE_RANGE = 436;

  /**
   * The calls that work on the file in their first argument, from read and write to sendmmsg. dup2
   * is not among them, since it may replace a file that is in use, nor is fcntl, which programs use
   * to ask whether a number is open.
   */
  private static final IntHashSet USES =
      IntHashSet.from(
          0, 1, 5, 8, 16, 17, 18, 19, 20, 40, 42, 43, 44, 45, 46, 47, 48, 49, 50, 73, 74, 75, 77,
          217, 232, 233, 281, 285, 286, 288, 295, 296, 299, 307);

  private final StepWriter steps;
  private final BooleanSupplier mayRace;

  /** By descriptor. It has all that have been used. */
  private final IntIntHashMap closes = new IntIntHashMap();

  /** By thread: the byte of the file that had its latest call's number before; or 0. */
  private final IntLongHashMap formerFile = new IntLongHashMap();

  public DescriptorRules(StepWriter steps, BooleanSupplier mayRace) {
    this.steps = steps;
    this.mayRace = mayRace;
  }

  public void apply(CallChange change) {
    Call call = change.call();
    if (call.hook() == Hook.CLOSES_DESCRIPTOR
        && change.phase() == CallChange.Phase.ENTERED
        && call.isProgramsOwn()) {
      access(change.thread(), Step.IMPLIED_WRITE, (int) call.first());
    }
  }

  /** The cursor is at a system call. */
  public void systemCall(Cursor cursor, boolean opaque) {
    int number = (int) cursor.argument(0);
    int descriptor = (int) cursor.argument(1);
    boolean uses = !opaque && USES.contains(number);
    int earlier = uses || number == CLOSE ? closes.get(descriptor) : 0;
    formerFile.put(cursor.thread, earlier == 0 ? 0 : DescriptorBytes.of(descriptor, earlier - 1));
    if (uses) {
      access(cursor.thread, Step.IMPLIED_READ, descriptor);
    } else if (number == CLOSE && closes.containsKey(descriptor)) {
      closes.addTo(descriptor, 1);
    } else if (number == CLOSE_RANGE) {
      forget(cursor.argument(1), cursor.argument(2));
    }
  }

  /** The thread's latest call has found its descriptor closed, so it meant the file before. */
  public void foundClosed(int thread) {
    if (formerFile.get(thread) != 0 && mayRace.getAsBoolean()) {
      steps.add(thread, Step.IMPLIED_READ, formerFile.get(thread), 1);
    }
  }

  /** These numbers may stand for other files from now on. */
  public void forget(long first, long last) {
    for (int descriptor : closes.keys().toArray()) {
      closes.addTo(descriptor, descriptor >= first && descriptor <= last ? 1 : 0);
    }
  }

  private void access(int thread, Step step, int descriptor) {
    if (descriptor >= 0 && descriptor < DescriptorBytes.MAX_DESCRIPTORS && mayRace.getAsBoolean()) {
      steps.add(thread, step, DescriptorBytes.of(descriptor, closes.addTo(descriptor, 0)), 1);
    }
  }
}
