package dev.faultline.models.metadata.region;

import org.jspecify.annotations.Nullable;

/** One region's notes on 64 consecutive lines. In a set of lines, bit n stands for line n. */
public abstract class RegionPage<P extends RegionPage<P>> {
  public static final int SHIFT = 6;
  public static final int LINES = 1 << SHIFT;

  int thread;
  long number;
  @Nullable P next;

  public static int index(long line) {
    return (int) line & (LINES - 1);
  }

  public static long bit(long line) {
    return 1L << line;
  }

  public final int thread() {
    return thread;
  }

  /** Another region's notes on the same lines. */
  public final @Nullable P next() {
    return next;
  }

  /** The number of the lowest line of a set. */
  public final long lowest(long lines) {
    return number << SHIFT | Long.numberOfTrailingZeros(lines);
  }

  /** Makes it blank, for reuse. */
  protected abstract void clear();

  /** Drops the notes on some bytes of a line. */
  protected abstract void forget(long line, long bytes);

  /** The lines that have notes. */
  protected abstract long lines();
}
