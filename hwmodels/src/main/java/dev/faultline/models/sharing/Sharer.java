package dev.faultline.models.sharing;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A live thread, and the lines that it holds. */
final class Sharer {
  private static final int RECENT = 1 << 10;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);
  private static final Holding NOTHING = new Holding(-1, new SharedPage(-1));

  final List<Holding> holdings = new ArrayList<>();

  private final int id;
  private final int lineShift;
  private final LongObjectHashMap<Holding> holdingsByPage = new LongObjectHashMap<>();
  private final Holding[] recent = new Holding[RECENT];

  Sharer(int id, int lineShift) {
    this.id = id;
    this.lineShift = lineShift;
    Arrays.fill(recent, NOTHING);
  }

  /**
   * Performs hits on copies that are not suspected, and gives the index of the next other access.
   */
  int performHits(AccessBatch batch, int from, int to) {
    int shift = lineShift;
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];

      long address = batch.address[i];
      long line = address >>> shift;
      Holding own = recent[entry(line >>> SharedPage.SHIFT)];
      long write = -(bits >>> WRITE_SHIFT & 1);
      long hits = own.held & ~own.suspected & (own.exclusive | ~write);
      if (own.number != line >>> SharedPage.SHIFT
          || (hits >>> line & 1) == 0
          || (address + AccessBits.size(bits) - 1) >>> shift != line) {
        return i;
      }
      if (((own.page.followed & write) >>> line & 1) != 0) {
        int offset = (int) (address - (line << shift));
        own.page.written[SharedPage.index(line)] |= ByteMasks.of(offset, AccessBits.size(bits));
      }
    }
    return to;
  }

  Holding holdingOf(long line, PageTable<SharedPage> pages) {
    long number = line >>> SharedPage.SHIFT;
    Holding holding = recent[entry(number)];
    if (holding.number != number) {
      holding = holdingsByPage.get(number);
      if (holding == null) {
        holding = new Holding(id, pages.get(line << lineShift));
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
