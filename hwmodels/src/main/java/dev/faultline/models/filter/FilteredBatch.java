package dev.faultline.models.filter;

import dev.faultline.trace.event.AccessBatch;

/**
 * The accesses that a filter has let through. Further flags in an entry's bits say whom it is for.
 * One that is for the cache alone has no site.
 */
public class FilteredBatch extends AccessBatch {
  public static final int FOR_CACHE = 1 << 24;
  public static final int FOR_SHARING = 1 << 25;

  /** It touches a contended line, and is for everyone. */
  public static final int CONTENDED = 1 << 26;

  /** No access, but a note for the cache: a further {@link #displaced} line. */
  public static final int DISPLACEMENT = 1 << 27;

  /** No access, but a note for the cache: the address is the ending region's count of data. */
  public static final int REGION_SIZE = 1 << 28;

  /** Its line is not contended, but the cache must know which bytes it uses. */
  public static final int BY_BYTE = 1 << 29;

  public static final long NO_LINE = -1;

  /**
   * The line that would have left the cache for this access, had no other thread made room. It is
   * now the most recently used of those that may go.
   */
  public final long[] displaced;

  /** A batch that no filter fills needs no room for displaced lines. */
  public FilteredBatch(int capacity, boolean filtered) {
    super(capacity);
    displaced = new long[filtered ? capacity : 0];
  }
}
