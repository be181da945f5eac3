package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows a run's touches through rough caches, and counts what they would cost. */
final class RoughMachine {
  private static final int PAGE_SHIFT = 6;

  // The words of a line.
  private static final int MISSES_AT_LAST_USE = 0;

  /** A bit for each slot, modulo 64, that has used it since it was last written. */
  private static final int SHARERS = 1;

  private static final int WRITTEN_AT = 2;
  private static final int FIRST_SPILL = 3;
  private static final int WORDS = 4;

  private final PageTable<long[]> pages =
      new PageTable<>(PAGE_SHIFT, line -> new long[WORDS << PAGE_SHIFT]);
  private final List<RoughCache> caches = new ArrayList<>();
  private final CacheSizes sizes;
  private long touches;
  private long misses;

  RoughMachine(CacheSizes sizes) {
    this.sizes = sizes;
  }

  long touches() {
    return touches;
  }

  /** Whether the line had left a cache during a region that used it, after so many touches. */
  boolean wasSpilled(long line, long byTouch) {
    long first = pages.get(line)[indexOf(line) + FIRST_SPILL];
    return first != 0 && first <= byTouch;
  }

  void add(LineTouch touch, Counts counts) {
    touches++;
    counts.add(Kind.TOUCHES, 1);
    while (caches.size() <= touch.slot) {
      caches.add(new RoughCache(sizes.privateLines()));
    }
    RoughCache cache = caches.get(touch.slot);
    RoughCache.Outcome outcome = cache.use(touch);
    Kind kind = classify(touch, outcome);
    if (kind != null) {
      counts.add(kind, 1);
    }
    if (outcome == RoughCache.Outcome.MISS) {
      counts.add(Kind.WRITTEN_BACK, cache.wroteBack ? 1 : 0);
      if (cache.spilled != TagArray.NO_LINE) {
        counts.add(Kind.SPILLED, 1);
        long[] page = pages.get(cache.spilled);
        int at = indexOf(cache.spilled) + FIRST_SPILL;
        page[at] = page[at] == 0 ? touches : page[at];
      }
    }
  }

  /** Notes the touch, and gives null for a plain hit. */
  private @Nullable Kind classify(LineTouch touch, RoughCache.Outcome outcome) {
    long[] page = pages.get(touch.line);
    int at = indexOf(touch.line);
    long own = 1L << touch.slot;
    long sharers = page[at + SHARERS];
    boolean isMiss = outcome == RoughCache.Outcome.MISS;
    boolean isFar = isMiss && misses - page[at + MISSES_AT_LAST_USE] > sizes.sharedLines();
    misses += isMiss ? 1 : 0;
    page[at + MISSES_AT_LAST_USE] = misses;
    // A read that is passed on late may have come before the last write.
    boolean isStale = touch.written == 0 && touch.readAt < page[at + WRITTEN_AT];
    page[at + SHARERS] = touch.written != 0 ? own : isStale ? sharers : sharers | own;
    page[at + WRITTEN_AT] =
        Math.max(page[at + WRITTEN_AT], touch.written == 0 ? 0 : touch.writtenAt);
    if (sharers == 0) {
      return Kind.COLD;
    } else if (isFar) {
      return Kind.FAR;
    } else if (touch.written != 0 && sharers != own) {
      return Kind.TAKEN;
    } else if ((sharers & own) == 0 && !isStale) {
      return Kind.CONSUMED;
    }
    return isMiss ? Kind.MISSED : outcome == RoughCache.Outcome.RENEWED ? Kind.RENEWED : null;
  }

  private static int indexOf(long line) {
    return ((int) line & ((1 << PAGE_SHIFT) - 1)) * WORDS;
  }
}
