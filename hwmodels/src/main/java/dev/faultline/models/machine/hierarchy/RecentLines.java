package dev.faultline.models.machine.hierarchy;

import java.util.function.LongConsumer;

/** The lines that a program used last before a sample, for a shared cache to start with. */
public interface RecentLines {
  // The flags of a line.
  int DIRTY = 1;

  /** It has left a core's caches during a region that used it. */
  int SPILLED = 2;

  /** It was written again after its writer's region had ended, or had evicted it. */
  int REWRITTEN = 4;

  /** A store has written only a part of one of its words. */
  int SPLIT = 8;

  /** Takes each line once, the latest first. */
  @FunctionalInterface
  interface Visitor {
    void visit(long line, int flags);
  }

  /** Puts a line into a cache as its oldest, and tells whether there was room. */
  @FunctionalInterface
  interface Loader {
    boolean load(long line, int flags);
  }

  void forEach(Visitor visitor);

  /**
   * Gives the lines that last entered a core's caches or were spilled, the latest first and with
   * repeats.
   *
   * @param orRenewed whether to give a line also when a region first uses it, or ends with it
   */
  void forEachMoved(boolean orRenewed, LongConsumer visitor);
}
