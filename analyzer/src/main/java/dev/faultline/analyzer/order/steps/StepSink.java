package dev.faultline.analyzer.order.steps;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Runs;

/** Takes the steps of a walk as the rules make them: a plan to store them, a detector to act. */
public interface StepSink {
  /** Whether the threads will be interleaved anew, and so need their turns, marks and waits. */
  boolean isForReplay();

  /** Whether it has any use for a kind of step. */
  default boolean takes(Step step) {
    return true;
  }

  /**
   * A step of the cursor's thread, with its arguments in the order that {@link Step} lists them.
   *
   * @param access the access of the cursor's next block that it goes in front of
   */
  void add(Cursor cursor, int access, Step step, long first, long second, long third);

  /** The cursor's thread begins a row of blocks, which goes up to {@code end}. */
  default void beginBlocks(Cursor cursor, int end) {}

  default void endBlocks() {}

  /** Offers a folded stretch in which no step falls, in place of its blocks. Says if it took it. */
  default boolean takeFolded(Cursor cursor, Runs distinct) {
    return false;
  }

  /** Whether it has any use for the blocks that come next. */
  default boolean needsBlocks() {
    return false;
  }

  /** Whether it has no use for the accesses that come next. */
  default boolean ignoresAccesses() {
    return false;
  }

  /**
   * Whether it wants every free, and the accesses after one, even while there is only one thread.
   */
  default boolean mindsFreedMemory() {
    return false;
  }
}
