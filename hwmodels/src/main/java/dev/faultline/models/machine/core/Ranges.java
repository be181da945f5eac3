package dev.faultline.models.machine.core;

/** Ranges of addresses, each given by its start and its length. They are unsigned. */
public final class Ranges {
  private Ranges() {}

  /** Whether two ranges share a byte. Both lengths are positive. */
  public static boolean overlap(long start, long length, long otherStart, long otherLength) {
    return Long.compareUnsigned(start - otherStart + length - 1, length + otherLength - 1) < 0;
  }

  /** The first shared byte of two short ranges that overlap. */
  public static long sharedStart(long start, long otherStart) {
    return otherStart - start > 0 ? otherStart : start;
  }

  /** The number of shared bytes of two short ranges that overlap. */
  public static int sharedSize(long start, int size, long otherStart, int otherSize) {
    int distance = (int) (otherStart - start);
    return Math.min(size, distance + otherSize) - Math.max(0, distance);
  }
}
