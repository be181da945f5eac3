package dev.faultline.models.sharing;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A live thread, and the lines that it holds. */
final class Sharer {
  private static final int RECENT = 1 << 10;

  private static final Holding NOTHING = new Holding(-1, new KnownHits(0), new SharedPage(-1));

  final List<Holding> holdings = new ArrayList<>();
  final KnownHits hits;

  private final int id;
  private final int lineShift;
  private final LongObjectHashMap<Holding> holdingsByPage = new LongObjectHashMap<>();
  private final Holding[] recent = new Holding[RECENT];

  Sharer(int id, int lineShift) {
    this.id = id;
    hits = new KnownHits(lineShift);
    this.lineShift = lineShift;
    Arrays.fill(recent, NOTHING);
  }

  Holding holdingOf(long line, PageTable<SharedPage> pages) {
    long number = line >>> SharedPage.SHIFT;
    Holding holding = recent[entry(number)];
    if (holding.number != number) {
      holding = holdingsByPage.get(number);
      if (holding == null) {
        holding = new Holding(id, hits, pages.get(line << lineShift));
        holdingsByPage.put(number, holding);
        holdings.add(holding);
        holding.page.add(holding);
      }
      recent[entry(number)] = holding;
    }
    return holding;
  }

  /** Mixes in higher bits, because stacks and arenas lie at multiples of a large power of two. */
  private static int entry(long page) {
    return (int) (page ^ page >>> 10) & (RECENT - 1);
  }
}
