package dev.faultline.models.machine.core;

import java.util.Arrays;

/** A core's latest misses by the low bits of their lines, and the ticks at which they end. */
final class RecentMisses {
  private static final int SLOTS = 64;

  private final long[] lines = new long[SLOTS];
  private final long[] readableAt = new long[SLOTS];
  private final long[] writableAt = new long[SLOTS];
  private long allServed;

  RecentMisses() {
    Arrays.fill(lines, -1);
  }

  void add(long line, long served) {
    int slot = slot(line);
    if (lines[slot] != line) {
      lines[slot] = line;
      readableAt[slot] = 0;
    }
    writableAt[slot] = served;
    allServed = Math.max(allServed, served);
  }

  /** The line's latest miss is a load's, so later loads wait for it too. */
  void loaded(long line, long served) {
    readableAt[slot(line)] = served;
  }

  /** Whether a miss on the line may be outstanding. Only then do its times mean anything. */
  boolean mayCover(long line, long tick) {
    return tick < allServed && lines[slot(line)] == line;
  }

  long readableAt(long line) {
    return readableAt[slot(line)];
  }

  long writableAt(long line) {
    return writableAt[slot(line)];
  }

  private static int slot(long line) {
    return (int) line & (SLOTS - 1);
  }
}
