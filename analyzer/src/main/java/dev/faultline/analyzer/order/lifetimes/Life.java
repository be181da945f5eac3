package dev.faultline.analyzer.order.lifetimes;

/**
 * A stretch of memory from its allocation to its end, or from then until it is reused.
 *
 * @param isPrivate whether it is the runtime's own, or nobody's
 * @param birth the walk's time
 * @param thread the thread whose stack it is, or that freed it
 * @param freedAt for freed memory, that thread's progress when it freed it
 */
public record Life(
    Kind kind, long start, long end, boolean isPrivate, long birth, int thread, Progress freedAt) {
  /** A thread's mark. Only the walk that writes steps knows it, and fills it in. */
  static final class Progress {
    long mark;

    /** Whether the freeing was an implied write. */
    boolean written;
  }

  Life(Kind kind, long start, long end, boolean isPrivate, long birth, int thread) {
    this(kind, start, end, isPrivate, birth, thread, new Progress());
  }

  /** Where it came from. */
  public enum Kind {
    STATIC,
    HEAP,
    MAPPING,
    STACK,
    FREED
  }
}
