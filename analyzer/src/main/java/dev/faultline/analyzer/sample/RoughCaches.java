package dev.faultline.analyzer.sample;

import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.List;

/** The private caches of all cores, which it keeps coherent. */
final class RoughCaches {
  private static final int PAGE_SHIFT = 6;

  final List<RoughCache> ofCores = new ArrayList<>();

  /** For each line, a bit for each core, modulo 64, that has used it since it was last written. */
  private final PageTable<long[]> sharers =
      new PageTable<>(PAGE_SHIFT, line -> new long[1 << PAGE_SHIFT]);

  private final int linesOfCore;
  private final SharedLines shared;

  RoughCaches(int linesOfCore, SharedLines shared) {
    this.shared = shared;
    this.linesOfCore = linesOfCore;
  }

  /** Also tells the touch what it did. */
  void add(LineTouch touch) {
    while (ofCores.size() <= touch.core) {
      ofCores.add(new RoughCache(linesOfCore, shared));
    }
    boolean wasOwn = ofCores.get(touch.core).use(touch);
    touch.takes =
        (touch.outcome == LineTouch.Outcome.MISS || (touch.written != 0 && !wasOwn))
            && takesFromOthers(touch);
  }

  private boolean takesFromOthers(LineTouch touch) {
    long[] page = sharers.get(touch.line);
    int at = (int) touch.line & (page.length - 1);
    long earlier = page[at];
    page[at] = (touch.written == 0 ? earlier : 0) | (1L << touch.core);
    boolean takes = false;
    // A line with several sharers is nobody's own.
    for (long rest = touch.written != 0 || Long.bitCount(earlier) == 1 ? earlier : 0;
        rest != 0;
        rest &= rest - 1) {
      for (int core = Long.numberOfTrailingZeros(rest); core < ofCores.size(); core += Long.SIZE) {
        takes |= core != touch.core && ofCores.get(core).snoop(touch);
      }
    }
    return takes;
  }
}
