package dev.faultline.analyzer.sample;

import dev.faultline.models.machine.cache.TagArray;

/**
 * Follows which of a thread's cached lines ARC would doubt. Its write signature soon holds nearly
 * every line, so those are all that it last used before others published many writes.
 */
final class DoubtfulLines {
  /** With this many lines in it, a signature matches about half of all others. */
  private static final int MANY_LINES = 64;

  private static final int REGIONS_KEPT = 16;

  /** The lines that all threads have published. */
  static final class Published {
    private long lines;
  }

  private final Published all;
  private long own;
  private long unpublished;

  // What the others had published as the latest regions ended, and as the open one began.
  private final long[] atEnds = new long[REGIONS_KEPT];
  private long atStart;
  private long ended;
  private boolean isInRegion;

  DoubtfulLines(Published all) {
    this.all = all;
  }

  void add(LineTouch touch) {
    if (!isInRegion) {
      isInRegion = true;
      atStart = all.lines - own;
    }
    unpublished += touch.written != 0 && !touch.writesAgain ? 1 : 0;
    if (touch.writtenBack != TagArray.NO_LINE && !touch.spilled.isEmpty()) {
      publish(1);
    }
  }

  void endRegion() {
    if (isInRegion) {
      isInRegion = false;
      publish(unpublished);
      atEnds[(int) (ended++ % REGIONS_KEPT)] = all.lines - own;
    }
  }

  /** How many of the latest regions with touches, an open one among them, left no doubtful line. */
  int trustedRegions() {
    long heardOf = isInRegion ? atStart : all.lines - own;
    for (int age = 0; age < Math.min(ended, REGIONS_KEPT); age++) {
      if (heardOf - atEnds[(int) ((ended - 1 - age) % REGIONS_KEPT)] >= MANY_LINES) {
        return age + (isInRegion ? 1 : 0);
      }
    }
    // A thread that runs alone never has a doubt.
    return heardOf == atEnds[(int) (ended % REGIONS_KEPT)] ? Integer.MAX_VALUE : REGIONS_KEPT;
  }

  private void publish(long lines) {
    all.lines += lines;
    own += lines;
    unpublished = Math.max(0, unpublished - lines);
  }
}
