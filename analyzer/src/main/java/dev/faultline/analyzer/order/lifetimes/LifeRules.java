package dev.faultline.analyzer.order.lifetimes;

import dev.faultline.analyzer.order.calls.CallRules;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.Step;

/** What allocating, freeing and reusing memory mean. */
public final class LifeRules {
  private final StepWriter steps;
  private final CallRules calls;

  public LifeRules(StepWriter steps, CallRules calls) {
    this.steps = steps;
    this.calls = calls;
  }

  /**
   * Reuse orders nothing, but the old life must be over in replay before the new one begins. What
   * the same thread freed needs neither: in a correct program all its users came before the free.
   */
  public void apply(LifeChange change) {
    int thread = change.thread();
    Life life = change.life();
    long length = life.end() - life.start();
    boolean reused = life.kind() == Life.Kind.STACK || life.kind() == Life.Kind.MAPPING;
    for (Life old : change.displaced()) {
      if (old.kind() == Life.Kind.FREED && old.thread() != thread) {
        steps.await(thread, old.thread(), old.freedAt().mark, Step.RECORDED_ORDER);
        reused = true;
      }
    }
    if (reused) {
      steps.add(thread, Step.FORGET, life.start(), length);
    }
    switch (life.kind()) {
      case HEAP -> steps.add(thread, Step.HEAP_BLOCK, life.start(), length);
      case MAPPING -> steps.add(thread, Step.MAPPING, life.start(), length);
      case STACK -> steps.add(thread, Step.STACK, life.start(), length, life.thread());
      case FREED -> {
        calls.forget(life.start(), life.end());
        // It comes after the waits above, so this one mark covers all that was freed in the range.
        life.freedAt().mark = steps.newMark(thread);
      }
      case STATIC -> {}
    }
  }
}
