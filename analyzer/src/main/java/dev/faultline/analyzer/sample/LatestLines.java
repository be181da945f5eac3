package dev.faultline.analyzer.sample;

import java.util.Arrays;

/** The end of a long list of lines. */
final class LatestLines {
  private static final int KEPT = 1 << 17;

  private final long[] ring = new long[KEPT];
  private long added;

  void add(long line) {
    ring[(int) added++ & (KEPT - 1)] = line;
  }

  long[] latestFirst() {
    long[] lines = new long[(int) Math.min(added, KEPT)];
    Arrays.setAll(lines, age -> ring[(int) (added - 1 - age) & (KEPT - 1)]);
    return lines;
  }
}
