package dev.faultline.models.schemes.hb;

import static dev.faultline.models.schemes.hb.ThreadState.LINE_BYTES;
import static dev.faultline.models.schemes.hb.ThreadState.LINE_SHIFT;

import dev.faultline.models.Implied;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the words that may have a race. It keeps no sites, and may suspect too much but never too
 * little.
 */
final class SuspectHistory implements AccessHistory, PendingLines.LineCheck {
  /** Threads whose numbers differ by a multiple of this take turns at one table. */
  private static final int PENDING_TABLES = 16;

  /**
   * Allocating or freeing a longer block makes no pages, since most of it may never have been
   * touched.
   */
  private static final int SMALL_BLOCK = 1 << SuspectPage.SHIFT;

  private static final int PAGES_BETWEEN_COMPACTIONS = 1 << 15;

  private final SuspectWords suspects;
  private final PageTable<SuspectPage> pages = new PageTable<>(SuspectPage.SHIFT, this::newPage);
  final FreedBytes freedBytes = new FreedBytes(pages);
  private final PageTable.RangeVisitor<SuspectPage> forgetter = this::forget;
  private final PageTable.RangeVisitor<SuspectPage> freer = this::free;

  /** The epochs in which long blocks were allocated or freed, for the pages that are made later. */
  private final RangeMap<Long> freed = new RangeMap<>();

  private final @Nullable PendingLines[] pending = new PendingLines[PENDING_TABLES];

  /** As bits: the tables that may not be empty. */
  private int usedTables;

  private ThreadState running = new ThreadState(0, new VectorClock(), new VectorClock());
  private long widenings;

  SuspectHistory(SuspectWords suspects) {
    this.suspects = suspects;
  }

  @Override
  public void add(ThreadState thread, AccessBatch batch, int from, int to) {
    PendingLines lines = switchTo(thread);
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      long bytes = ByteMasks.of(0, AccessBits.size(bits));
      boolean write = AccessBits.isWrite(bits);
      if (AccessBits.isData(bits)) {
        lines.add(batch.address[i], write ? 0 : bytes, write ? bytes : 0);
      } else if ((bits & AccessBits.UNCHECKED) == 0 && (write || (bits & AccessBits.LOCKED) == 0)) {
        // A locked read is left out, since its write comes next.
        checkRange(
            batch.address[i],
            batch.address[i] + AccessBits.size(bits),
            SuspectPage.ATOMIC | (write ? SuspectPage.WRITE : 0));
      }
    }
  }

  @Override
  public void imply(ThreadState thread, Implied kind, long address, long length, long site) {
    PendingLines lines = switchTo(thread);
    if (kind == Implied.FREE
        || (!freedBytes.isEmpty() && (kind == Implied.ALLOCATE || kind == Implied.REUSE))) {
      // Which side of this an access lies on does matter.
      lines.flush(address, length);
      if (kind != Implied.FREE) {
        freedBytes.remove(address, length);
      }
    }
    // The thread that gets its own block back follows the write that freed it.
    if (kind == Implied.REUSE) {
      return;
    }
    if ((kind == Implied.FREE || kind == Implied.ALLOCATE) && length > SMALL_BLOCK) {
      checkRange(address, nextLine(address), SuspectPage.WRITE);
      pages.visit(address, length, freer);
      freed.put(address, address + length, thread.epoch);
    } else if (kind == Implied.ALLOCATE) {
      // The thread's own first writes mostly follow, and share these checks.
      for (long at = address; at < address + length; at = nextLine(at)) {
        lines.add(at & -LINE_BYTES, 0, bytesFrom(at, address + length));
      }
    } else {
      checkRange(
          address, address + length, kind == Implied.READ ? SuspectPage.READ : SuspectPage.WRITE);
    }
    if (kind == Implied.FREE) {
      freedBytes.add(address, length, length > SMALL_BLOCK);
    }
  }

  @Override
  public void forget(long address, long length) {
    flushAll();
    freed.remove(address, address + length);
    freedBytes.remove(address, length);
    pages.visit(address, length, forgetter);
  }

  @Override
  public void flush(ThreadState thread) {
    flushTables(1 << (thread.id & (PENDING_TABLES - 1)));
  }

  @Override
  public void flushAll() {
    flushTables(-1);
  }

  @Override
  public boolean hearsExtraReads() {
    return true;
  }

  /** Gives the table that takes the thread's data accesses. */
  PendingLines switchTo(ThreadState thread) {
    running = thread;
    int table = thread.id & (PENDING_TABLES - 1);
    PendingLines lines = pending[table];
    if (lines == null) {
      lines = new PendingLines(thread, this);
      pending[table] = lines;
    } else if (lines.thread != thread) {
      lines.flush();
      lines.thread = thread;
    }
    usedTables |= 1 << table;
    if (widenings > Math.max(PAGES_BETWEEN_COMPACTIONS, pages.size() / 4)) {
      widenings = 0;
      pages.forEach(SuspectPage::compact);
    }
    return lines;
  }

  @Override
  public void check(ThreadState thread, long line, int kind, long bytes) {
    thread.epochUsed = true;
    SuspectPage page = pages.get(line << LINE_SHIFT);
    widenings += page.isCompact() ? 1 : 0;
    if ((page.freedBytes(line) & bytes) != 0) {
      freedBytes.used.add(line, page.freedBytes(line) & bytes);
    }
    long racing = page.add(thread, line, kind, bytes, suspects);
    if (racing != 0) {
      suspects.add(line, racing);
    }
  }

  private void flushTables(int tables) {
    for (int rest = usedTables & tables; rest != 0; rest &= rest - 1) {
      Objects.requireNonNull(pending[Integer.numberOfTrailingZeros(rest)]).flush();
    }
    usedTables &= ~tables;
  }

  private void checkRange(long start, long end, int kind) {
    for (long at = start; at - end < 0; at = nextLine(at)) {
      check(running, at >>> LINE_SHIFT, kind, bytesFrom(at, end));
    }
  }

  private boolean free(SuspectPage page, int from, int to) {
    long address = page.firstLine << LINE_SHIFT;
    checkRange(address + from, address + to, SuspectPage.WRITE);
    // Of a whole page, the map of freed blocks knows all that is left.
    return to - from < 1 << SuspectPage.SHIFT;
  }

  private boolean forget(SuspectPage page, int from, int to) {
    boolean stays = to - from < 1 << SuspectPage.SHIFT;
    for (long at = from; stays && at < to; at = nextLine(at)) {
      page.forget(at >>> LINE_SHIFT, bytesFrom(at, to));
    }
    return stays;
  }

  private SuspectPage newPage(long address) {
    SuspectPage page = new SuspectPage(address);
    long pageEnd = address + (1 << SuspectPage.SHIFT);
    for (RangeMap.Range<Long> block : freed.overlapping(address, Math.max(address, pageEnd))) {
      long end = Math.min(pageEnd, block.end());
      for (long at = Math.max(address, block.start()); at < end; at = nextLine(at)) {
        page.addCell(
            at >>> LINE_SHIFT,
            SuspectPage.stamp(block.value(), SuspectPage.WRITE),
            bytesFrom(at, end));
      }
    }
    freedBytes.fill(page, address, Math.max(address, pageEnd));
    return page;
  }

  private static long nextLine(long address) {
    return (address | (LINE_BYTES - 1)) + 1;
  }

  /** The bytes of an address's line from there on, and before {@code end}. */
  private static long bytesFrom(long address, long end) {
    return ThreadState.bytes(address, (int) Math.min(end - address, nextLine(address) - address));
  }
}
