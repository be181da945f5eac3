package dev.faultline.analyzer.order.lifetimes;

import dev.faultline.analyzer.order.walk.Moment;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of memory from its allocation to its end, or from then until it is reused.
 *
 * @param isPrivate whether it is the runtime's own, or nobody's
 * @param birth the walk's time
 * @param thread the thread whose stack it is, or that freed it
 */
public record Life(
    Kind kind, long start, long end, boolean isPrivate, long birth, int thread, Notes notes) {
  /** What the rules find out once it has begun. */
  public static final class Notes {
    /** Where it began. */
    public long moment = Moment.UNKNOWN;

    /** For a heap block that the program itself has freed, the life before. */
    public @Nullable Life freedBlock;

    /** For freed memory, the progress of the thread that freed it. */
    long mark;

    /** Whether the freeing was an implied write. */
    boolean written;
  }

  Life(Kind kind, long start, long end, boolean isPrivate, long birth, int thread) {
    this(kind, start, end, isPrivate, birth, thread, new Notes());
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
