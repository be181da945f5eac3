package dev.faultline.analyzer.order.walk;

/** A place in one thread's stream, in one {@code long}. Its call stack can be recovered later. */
public final class Moment {
  public static final long UNKNOWN = -1;

  private static final int BLOCK_BITS = 18;
  private static final int CHUNK_BITS = 24;

  private Moment() {}

  /** The point before a block of a chunk. A thread's moments compare as numbers. */
  public static long of(int thread, int chunk, int block) {
    return ((((long) thread << CHUNK_BITS) | chunk) << BLOCK_BITS) | block;
  }

  /** The point after all that a thread has run. */
  public static long endOf(int thread) {
    return of(thread + 1, 0, 0) - 1;
  }

  public static int thread(long moment) {
    return (int) (moment >>> (CHUNK_BITS + BLOCK_BITS));
  }

  public static int chunk(long moment) {
    return (int) (moment >>> BLOCK_BITS) & ((1 << CHUNK_BITS) - 1);
  }

  public static int block(long moment) {
    return (int) moment & ((1 << BLOCK_BITS) - 1);
  }
}
