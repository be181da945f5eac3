package dev.faultline.models.sharing;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.Footprint;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;

/** A live thread: the lines that it holds, and what its active region has done to them. */
final class Sharer {
  // A line's words in the footprint: the bytes touched, the latest access's site, and a stamp.
  private static final int BYTES = 0;
  private static final int SITE = 1;
  private static final int STAMP = 2;
  static final int WORDS = 3;

  // A stamp is the latest access's offset, a flag, and the number of its region.
  private static final int OFFSET_MASK = 63;

  /** The thread still holds the line, so the next such access hits. */
  private static final long HITS = 64;

  private static final long ONE_REGION = 128;
  private static final int USUAL_LINE_SHIFT = 6;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);

  final int id;
  final Footprint footprint;
  final LongObjectHashMap<Holding> holdingsByPage = new LongObjectHashMap<>();

  /** The lines on which the active region has taken part in a miss. */
  final List<LineRecord> contested = new ArrayList<>();

  /** The least stamp of the active region. */
  long region = ONE_REGION;

  private final int lineShift;

  Sharer(int id, int lineShift, Footprint footprint) {
    this.id = id;
    this.lineShift = lineShift;
    this.footprint = footprint;
  }

  /** Performs data accesses that hit, and gives the index of the first other access. */
  int performHits(AccessBatch batch, int from, int to) {
    // With a constant shift the compiler makes a tighter copy of the loop for the usual line.
    return lineShift == USUAL_LINE_SHIFT
        ? performHits(batch, from, to, USUAL_LINE_SHIFT)
        : performHits(batch, from, to, lineShift);
  }

  private int performHits(AccessBatch batch, int from, int to, int shift) {
    int lineBytes = 1 << shift;
    for (int i = from; i < to; i++) {
      long address = batch.address[i];
      int bits = batch.bits[i];
      long line = address >>> shift;
      int offset = (int) address & (lineBytes - 1);
      // The flags of an access that is not data make it look too long for any line.
      int size = bits & (AccessBits.SIZE_MASK | AccessBits.ATOMIC | AccessBits.UNCHECKED);
      long[] sheet = footprint.peek(line, bits >>> WRITE_SHIFT & 1);
      if (offset + size <= lineBytes && (sheet[row(line) + STAMP] & HITS) != 0) {
        note(sheet, row(line), offset, size, batch.site[i]);
      } else if ((bits & AccessBits.UNCHECKED) == 0) {
        return i;
      }
    }
    return to;
  }

  /** Adds a data access to the region, once the thread holds the line. */
  void note(long line, boolean write, int offset, int size, long site) {
    note(footprint.get(line, write), row(line), offset, size, site);
  }

  Holding holdingIn(SharedPage page) {
    Holding holding = holdingsByPage.get(page.number);
    if (holding == null) {
      holding = new Holding(this, page);
      holdingsByPage.put(page.number, holding);
      page.holdings.add(holding);
    }
    return holding;
  }

  /** The bytes of a line that the active region has read, or written. */
  long bytes(long line, boolean write) {
    return activeBytes(footprint.find(line, write), row(line));
  }

  /** Its next read, or write, of the line misses. */
  void lose(long line, boolean write) {
    footprint.find(line, write)[row(line) + STAMP] &= ~HITS;
  }

  void forget(long line, long bytes) {
    footprint.find(line, false)[row(line) + BYTES] &= ~bytes;
    footprint.find(line, true)[row(line) + BYTES] &= ~bytes;
  }

  /** Describes the region's latest read or write of a line, if it has one that is not forgotten. */
  boolean describe(long line, boolean write, Touch touch) {
    long[] sheet = footprint.find(line, write);
    int offset = (int) sheet[row(line) + STAMP] & OFFSET_MASK;
    if ((activeBytes(sheet, row(line)) >>> offset & 1) == 0) {
      return false;
    }
    touch.set(id, sheet[row(line) + SITE], offset, bytes(line, false), bytes(line, true), false);
    return true;
  }

  /** Completes the byte maps with what the region did between its misses, and starts the next. */
  void endRegion() {
    for (int i = 0; i < contested.size(); i++) {
      long line = contested.get(i).address >>> lineShift;
      contested.get(i).widen(id, bytes(line, false), bytes(line, true));
    }
    contested.clear();
    region += ONE_REGION;
    footprint.expire();
  }

  private void note(long[] sheet, int row, int offset, int size, long site) {
    sheet[row + BYTES] = activeBytes(sheet, row) | ByteMasks.of(offset, size);
    sheet[row + SITE] = site;
    sheet[row + STAMP] = region | HITS | offset;
  }

  private long activeBytes(long[] sheet, int row) {
    long stale = (sheet[row + STAMP] - region) >> 63;
    return sheet[row + BYTES] & ~stale;
  }

  private static int row(long line) {
    return Footprint.index(line) * WORDS;
  }
}
