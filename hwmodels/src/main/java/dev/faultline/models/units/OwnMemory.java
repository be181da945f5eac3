package dev.faultline.models.units;

import java.util.Arrays;

/** The frames and heap blocks of a thread's part of a parallel region. */
final class OwnMemory {
  private long frames;
  private long frameBytes;

  /** The starts and ends of the blocks in turn, ascending. Blocks that overlap are one. */
  private long[] bounds = new long[8];

  private int count;

  void begin(long address, long length) {
    frames = address;
    frameBytes = length;
    count = 0;
  }

  void add(long start, long length) {
    int first = boundsUpTo(start - 1);
    int last = boundsUpTo(start + length);
    long low = first % 2 == 1 ? bounds[--first] : start;
    long high = last % 2 == 1 ? bounds[last++] : start + length;
    if (count + 2 > bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    System.arraycopy(bounds, last, bounds, first + 2, count - last);
    count += first + 2 - last;
    bounds[first] = low;
    bounds[first + 1] = high;
  }

  boolean contains(long address) {
    return Long.compareUnsigned(address - frames, frameBytes) < 0
        || (count > 0 && boundsUpTo(address) % 2 == 1);
  }

  private int boundsUpTo(long address) {
    int found = Arrays.binarySearch(bounds, 0, count, address);
    return found >= 0 ? found + 1 : -found - 1;
  }
}
