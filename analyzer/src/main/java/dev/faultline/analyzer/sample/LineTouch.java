package dev.faultline.analyzer.sample;

/** What a thread did to a line of 64 bytes, over a short stretch of its accesses. It is reused. */
final class LineTouch {
  static final int LINE_SHIFT = 6;
  static final int LINE_BYTES = 1 << LINE_SHIFT;

  /** Marks the lines of atomic accesses and of the runtime's own, which leave no history. */
  static final long NOT_DATA = 1L << (Long.SIZE - LINE_SHIFT);

  /** Stands for the thread, and goes to a later one when that ends. */
  int slot;

  /** The number of the slot's region in which the stretch began. */
  int region;

  long line;

  /** The bytes that it read before it wrote them. */
  long read;

  long written;

  /**
   * When it last read and wrote, or 0 for never. Threads pass their touches on late, so only these
   * order them.
   */
  long readAt;

  long writtenAt;
}
