package dev.faultline.analyzer.filter;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one thread's filter knows of pages in the current stretch: their contended and shared lines,
 * and the bytes of the shared ones that it has let through. It may forget, and then repeats itself.
 */
final class StretchPages {
  /** The pages of all threads' filters together, and the most for one. */
  private static final int IN_ALL = 1 << 14;

  private static final int MOST = 1 << 11;

  /** One page. */
  static final class Page {
    private static final long[] NO_BYTES = {};

    long contended;
    long shared;
    private long number;
    private long generation = -1;
    private long[] sentBytes = NO_BYTES;

    /** Adds bytes of the address's line, and gives those that were sent before. */
    long send(long address, int write, long bytes) {
      int at = 2 * Lines.indexInPage(address) + write;
      long before = sentBytes[at];
      sentBytes[at] = before | bytes;
      return before;
    }
  }

  private final Contention contention;
  private final boolean needsShared;
  private final @Nullable Page[] pages;
  private Stretch stretch;
  private long generation;

  StretchPages(Contention contention, int thread, int liveThreads, boolean needsShared) {
    this.contention = contention;
    this.needsShared = needsShared;
    pages = new Page[Math.min(MOST, Integer.highestOneBit(IN_ALL / Math.max(1, liveThreads)))];
    stretch = contention.firstStretches().get(thread);
  }

  /** Moves on if the stretch ends at this point, and says whether it did. */
  boolean pass(long progress) {
    if (progress != stretch.end) {
      return false;
    }
    stretch = Objects.requireNonNull(stretch.next);
    forget();
    return true;
  }

  void forget() {
    generation++;
  }

  Page at(long address) {
    long number = address >>> Lines.PAGE_SHIFT;
    int place = Lines.hash(number) & (pages.length - 1);
    Page page = pages[place];
    return page != null && page.number == number && page.generation == generation
        ? page
        : load(place, number);
  }

  private Page load(int place, long number) {
    Page page = pages[place];
    if (page == null) {
      page = new Page();
      pages[place] = page;
    }
    page.number = number;
    page.generation = generation;
    page.contended = stretch.contendedLines(number) | contention.alwaysContended().get(number);
    page.shared = needsShared ? contention.shared().get(number) & ~page.contended : 0;
    if (page.shared != 0 && page.sentBytes.length == 0) {
      page.sentBytes = new long[2 * Lines.IN_PAGE];
    } else if (page.shared != 0) {
      Arrays.fill(page.sentBytes, 0);
    }
    return page;
  }
}
