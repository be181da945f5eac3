package dev.faultline.analyzer.order.lifetimes;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallRules;
import dev.faultline.analyzer.order.calls.ImpliedRules;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Hook;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What allocating, freeing and reusing memory mean. */
public final class LifeRules {
  private final StepWriter steps;
  private final CallRules calls;

  private final ImpliedRules implied;

  /** Each thread's latest call that may have freed its blocks wholesale. */
  private final Map<Integer, Sweep> sweeps = new HashMap<>();

  private record Sweep(long time, long mark) {}

  public LifeRules(StepWriter steps, CallRules calls, ImpliedRules implied) {
    this.implied = implied;
    this.steps = steps;
    this.calls = calls;
  }

  /**
   * Reuse orders nothing, but the old life must be over in replay before the new one begins. What
   * the same thread freed needs neither: in a correct program all its users came before the free.
   *
   * @param call the call that makes the change, if one does
   */
  public void apply(LifeChange change, @Nullable Call call) {
    int thread = change.thread();
    Life life = change.life();
    long length = life.end() - life.start();
    boolean reused = life.kind() == Life.Kind.STACK || life.kind() == Life.Kind.MAPPING;
    boolean freedHere = false;
    for (Life old : change.displaced()) {
      Sweep sweep = old.kind() == Life.Kind.HEAP ? sweeps.get(old.thread()) : null;
      freedHere |= old.notes().written;
      if (old.kind() == Life.Kind.FREED && old.thread() != thread) {
        steps.await(thread, old.thread(), old.notes().mark, Step.RECORDED_ORDER);
        reused = true;
      } else if (life.kind() == Life.Kind.HEAP && sweep != null && sweep.time() > old.birth()) {
        steps.await(thread, old.thread(), sweep.mark(), Step.RECORDED_ORDER);
        reused = true;
      }
    }
    if (reused) {
      steps.add(thread, Step.FORGET, life.start(), length);
    }
    if (life.kind() != Life.Kind.FREED && !isResizedInPlace(life, call)) {
      boolean written =
          life.kind() == Life.Kind.HEAP
              && call != null
              && implied.allocated(thread, call, life.start(), length);
      if (freedHere && !reused && !written) {
        steps.add(thread, Step.REUSE, life.start(), length);
      }
    }
    if (isResizedInPlace(life, call) && !steps.sink.isForReplay()) {
      steps.add(thread, Step.KEEP, life.start(), length);
    }
    switch (life.kind()) {
      case HEAP -> steps.add(thread, Step.HEAP_BLOCK, life.start(), length);
      case MAPPING -> steps.add(thread, Step.MAPPING, life.start(), length);
      case STACK -> steps.add(thread, Step.STACK, life.start(), length, life.thread());
      case FREED -> {
        life.notes().written = call != null && implied.freed(thread, call, life.start(), length);
        calls.forget(life.start(), life.end());
        // It comes after the waits above, so this one mark covers all that was freed in the range.
        life.notes().mark = steps.newMark(thread);
      }
      case STATIC -> {}
    }
  }

  /** A call such as mi_heap_destroy names no blocks. They prove to be gone when they are reused. */
  public void mayHaveSwept(int thread, long time) {
    sweeps.put(thread, new Sweep(time, steps.newMark(thread)));
  }

  private static boolean isResizedInPlace(Life life, @Nullable Call call) {
    return call != null && call.hook() == Hook.ALLOCATE && call.second() == life.start();
  }
}
