package dev.faultline.analyzer.filter;

import dev.faultline.models.filter.AccessTotals;
import java.util.List;

/** What the survey has found. Any number of filters may read it at once. */
final class Contention {
  final NativeBlocks blocks;

  /** Of each thread. They know their own contended lines. */
  final List<Stretch> firstStretches;

  final AccessTotals totals;
  final NativeMemory memory;

  /**
   * Takes three lists of pages, each page followed by a set of its lines.
   *
   * @param alwaysContended lines for which the survey could not tell when
   * @param shared lines that change hands, and whose bytes matter though they are not contended
   * @param partlyRenewed lines of which only some bytes ever begin a new life. The access bits that
   *     are then left depend on which bytes were used.
   */
  Contention(
      NativeBlocks blocks,
      List<Stretch> firstStretches,
      long[] alwaysContended,
      long[] shared,
      long[] partlyRenewed,
      AccessTotals totals) {
    this.blocks = blocks;
    this.firstStretches = firstStretches;
    this.totals = totals;
    memory =
        new NativeMemory(this, create(alwaysContended, shared, partlyRenewed), Contention::destroy);
  }

  private static native long create(long[] alwaysContended, long[] shared, long[] partlyRenewed);

  private static native void destroy(long handle);
}
