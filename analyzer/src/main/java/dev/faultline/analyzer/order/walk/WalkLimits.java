package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Deadline;

/** Ties a walk to its caller's control. */
public final class WalkLimits {
  private WalkLimits() {}

  /**
   * Tells the progress, and ends the walk at a time of its own or when an interruption says so.
   *
   * @param share see {@link Deadline#stops}
   */
  public static RecordedWalk.Limit of(Control control, String stage, double share, long end) {
    return walk -> {
      control.progress().advanced(stage, walk.chunksBegun(), walk.chunkCount());
      return walk.time() >= end || control.deadline().stops(share);
    };
  }
}
