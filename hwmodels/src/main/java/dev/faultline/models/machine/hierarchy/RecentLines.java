package dev.faultline.models.machine.hierarchy;

import java.util.function.LongConsumer;

/** The lines that a program used last before a sample, for a shared cache to start with. */
public interface RecentLines {
  /** Takes each line once, the latest first. */
  @FunctionalInterface
  interface Visitor {
    /** A line is {@code spilled} if it has left a core's caches during a region that used it. */
    void visit(long line, boolean dirty, boolean spilled);
  }

  /** Puts a line into a cache as its oldest, and tells whether there was room. */
  @FunctionalInterface
  interface Loader {
    boolean load(long line, boolean dirty);
  }

  void forEach(Visitor visitor);

  /**
   * Gives the lines that last entered a core's caches or were spilled, the latest first and with
   * repeats.
   *
   * @param orRenewed whether to give a line also when a region first uses it
   */
  void forEachMoved(boolean orRenewed, LongConsumer visitor);
}
