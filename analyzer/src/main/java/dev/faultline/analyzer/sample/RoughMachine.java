package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.DoubleArrayList;
import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.List;

/** Follows a run's touches through rough caches, and counts what they would cost. */
final class RoughMachine {
  private static final int PAGE_SHIFT = 6;

  /** About the share of the shared cache's lines that an AIM has entries for. */
  private static final int LINES_PER_NEAR_LINE = 8;

  /** For each line, a bit for each slot, modulo 64, that has used it since it was last written. */
  private final PageTable<long[]> sharers =
      new PageTable<>(PAGE_SHIFT, line -> new long[1 << PAGE_SHIFT]);

  private final List<RoughCache> caches = new ArrayList<>();
  private final CacheSizes sizes;
  private final SharedLines shared;
  private final SharedLines.Latest near;
  private final SharedLines.Latest half;

  RoughMachine(CacheSizes sizes) {
    this.sizes = sizes;
    shared = new SharedLines(sizes.sharedLines());
    near = shared.latest(sizes.sharedLines() / LINES_PER_NEAR_LINE);
    half = shared.latest(sizes.sharedLines() / 2);
  }

  /** For each slot, how full its cache is. */
  DoubleArrayList fullness() {
    return DoubleArrayList.from(caches.stream().mapToDouble(RoughCache::fullness).toArray());
  }

  /** Also tells the touch what it did to its thread's caches, and gives its rough cycles. */
  int add(LineTouch touch, Counts counts) {
    while (caches.size() <= touch.slot) {
      caches.add(new RoughCache(sizes.privateLines()));
    }
    boolean wasOwn = caches.get(touch.slot).use(touch);
    boolean misses = touch.outcome == Outcome.MISS;
    Kind kind;
    if ((misses || (touch.written != 0 && !wasOwn)) && takesFromOthers(touch)) {
      kind = touch.written == 0 ? Kind.CONSUMED : Kind.TAKEN;
    } else {
      kind =
          misses
              ? kindOfMiss(touch.line)
              : touch.outcome == Outcome.RENEWED ? Kind.RENEWED : Kind.TOUCHES;
    }
    counts.add(Kind.TOUCHES, 1);
    counts.add(kind, kind == Kind.TOUCHES ? 0 : 1);
    if (misses) {
      counts.add(Kind.LOOKED_UP, shared.isSpilled(touch.line) ? 1 : 0);
      counts.add(Kind.WRITTEN_BACK, touch.writesBack ? 1 : 0);
      counts.add(Kind.SPILLED, touch.spills ? 1 : 0);
    }
    counts.add(Kind.SPLIT, touch.splitsWord && touch.outcome != Outcome.HIT ? 1 : 0);
    shared.add(touch);
    return kind.cycles;
  }

  private boolean takesFromOthers(LineTouch touch) {
    long[] page = sharers.get(touch.line);
    int at = (int) touch.line & (page.length - 1);
    long earlier = page[at];
    page[at] = (touch.written == 0 ? earlier : 0) | (1L << touch.slot);
    boolean takes = false;
    // A line with several sharers is nobody's own.
    for (long rest = touch.written != 0 || Long.bitCount(earlier) == 1 ? earlier : 0;
        rest != 0;
        rest &= rest - 1) {
      for (int slot = Long.numberOfTrailingZeros(rest); slot < caches.size(); slot += Long.SIZE) {
        takes |= slot != touch.slot && caches.get(slot).snoop(touch);
      }
    }
    return takes;
  }

  private Kind kindOfMiss(long line) {
    int generation = shared.generationOf(line);
    if (!shared.held.include(generation)) {
      return generation == SharedLines.NEVER ? Kind.COLD : Kind.FAR;
    }
    return near.include(generation)
        ? Kind.NEAR
        : half.include(generation) ? Kind.MISSED : Kind.DEEP;
  }
}
