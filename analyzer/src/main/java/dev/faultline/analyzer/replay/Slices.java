package dev.faultline.analyzer.replay;

/**
 * Cuts each thread's logical time into slices, and says when each is due.
 *
 * <p>Both follow from the thread and the clock alone. So the order of two accesses is the same
 * however they are batched, and in every lane of a replay.
 */
final class Slices {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  private final int length;
  private final int shift;
  private final long seed;

  /** With a seed other than 0, each slice's end and place in the order vary by up to a length. */
  Slices(int length, long seed) {
    this.length = length;
    this.seed = seed;
    shift = Integer.bitCount(length) == 1 ? Integer.numberOfTrailingZeros(length) : -1;
  }

  /** The number of the slice that holds this clock. */
  long at(int thread, long clock) {
    long slice = shift >= 0 ? clock >> shift : clock / length;
    return seed != 0 && clock >= end(thread, slice) ? slice + 1 : slice;
  }

  /** The first clock after the slice. */
  long end(int thread, long slice) {
    return slice * length + (seed == 0 ? length : 1 + draw(thread, 2 * slice, length));
  }

  long length(int thread, long slice) {
    return end(thread, slice) - end(thread, slice - 1);
  }

  /** The slice's place among those of all threads. It never falls from one slice to the next. */
  long due(int thread, long slice) {
    return slice * length + (seed == 0 ? 0 : draw(thread, 2 * slice + 1, length + 1L));
  }

  private long draw(int thread, long index, long bound) {
    long hash = mix(mix(seed * GOLDEN_RATIO + thread) + index);
    return ((hash >>> 32) * bound) >>> 32;
  }

  private static long mix(long value) {
    long mixed = (value ^ value >>> 32) * GOLDEN_RATIO;
    return (mixed ^ mixed >>> 29) * GOLDEN_RATIO;
  }
}
