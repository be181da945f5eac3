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

/**
 * Finds the words that may have a race. It keeps no sites, and may suspect too much but never too
 * little.
 *
 * <p>Between two changes of a clock, the order of a thread's accesses does not matter. So an access
 * only sets bits in a small table of lines, and each line is checked once for all of them.
 */
final class SuspectHistory implements AccessHistory {
  private static final int PENDING = 1 << 10;
  private static final long NO_LINE = -1;

  // The words of a pending line.
  private static final int LINE = 0;
  private static final int READ = 1;
  private static final int WRITTEN = 2;
  private static final int WORDS = 4;

  /** Freeing a longer block makes no pages, since most of it may never have been touched. */
  private static final int SMALL_BLOCK = 1 << SuspectPage.SHIFT;

  private static final int PAGES_BETWEEN_COMPACTIONS = 1 << 15;

  private final SuspectWords suspects;
  private final PageTable<SuspectPage> pages = new PageTable<>(SuspectPage.SHIFT, this::newPage);
  private final PageTable.RangeVisitor<SuspectPage> forgetter = this::forget;
  private final PageTable.RangeVisitor<SuspectPage> freer = this::free;

  /** The epochs in which long blocks were freed, for the pages that are made later. */
  private final RangeMap<Long> freed = new RangeMap<>();

  private final long[] pending = new long[PENDING * WORDS];
  private final int[] usedEntries = new int[PENDING];
  private int used;
  private ThreadState running = new ThreadState(0, new VectorClock(), new VectorClock());
  private long widenings;

  SuspectHistory(SuspectWords suspects) {
    this.suspects = suspects;
    for (int entry = 0; entry < pending.length; entry += WORDS) {
      pending[entry + LINE] = NO_LINE;
    }
  }

  @Override
  public void add(ThreadState thread, AccessBatch batch, int from, int to) {
    switchTo(thread);
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      long bytes = ByteMasks.of(0, AccessBits.size(bits));
      boolean write = AccessBits.isWrite(bits);
      if (AccessBits.isData(bits)) {
        add(batch.address[i], write ? 0 : bytes, write ? bytes : 0);
      } else if ((bits & AccessBits.UNCHECKED) == 0 && (write || (bits & AccessBits.LOCKED) == 0)) {
        // A locked read is left out, since its write comes next.
        checkRange(
            batch.address[i],
            batch.address[i] + AccessBits.size(bits),
            SuspectPage.ATOMIC | (write ? SuspectPage.WRITE : 0));
      }
    }
  }

  /** Adds data accesses of the running thread to some of the 64 bytes from an address. */
  void add(long address, long read, long written) {
    long line = address >>> LINE_SHIFT;
    addInLine(line, read << address, written << address);
    // Two shifts, because one by 64 would be none.
    if ((read | written) >>> 1 >>> ~address != 0) {
      addInLine(line + 1, read >>> -address, written >>> -address);
    }
  }

  private void addInLine(long line, long read, long written) {
    long[] table = pending;
    int entry = entryOf(line);
    if (table[entry + LINE] != line) {
      replace(entry, line);
    }
    table[entry + READ] |= read;
    table[entry + WRITTEN] |= written;
  }

  @Override
  public void imply(ThreadState thread, Implied kind, long address, long length, long site) {
    switchTo(thread);
    // The thread that gets its own block back follows the write that freed it.
    if (kind == Implied.REUSE) {
      return;
    }
    if (kind == Implied.FREE && length > SMALL_BLOCK) {
      checkRange(address, nextLine(address), SuspectPage.WRITE);
      pages.visit(address, length, freer);
      freed.put(address, address + length, thread.epoch);
    } else {
      checkRange(
          address, address + length, kind == Implied.READ ? SuspectPage.READ : SuspectPage.WRITE);
    }
  }

  @Override
  public void forget(long address, long length) {
    flush();
    freed.remove(address, address + length);
    pages.visit(address, length, forgetter);
  }

  @Override
  public void flush() {
    while (used > 0) {
      int entry = usedEntries[--used];
      check(entry);
      pending[entry + LINE] = NO_LINE;
    }
  }

  @Override
  public boolean hearsExtraReads() {
    return true;
  }

  void switchTo(ThreadState thread) {
    if (thread != running) {
      flush();
      running = thread;
    }
    if (widenings > Math.max(PAGES_BETWEEN_COMPACTIONS, pages.size() / 4)) {
      widenings = 0;
      pages.forEach(SuspectPage::compact);
    }
  }

  private void replace(int entry, long line) {
    if (pending[entry + LINE] == NO_LINE) {
      usedEntries[used++] = entry;
    } else {
      check(entry);
    }
    pending[entry + LINE] = line;
  }

  /** A write stands for its thread's reads of the same bytes. */
  private void check(int entry) {
    long written = pending[entry + WRITTEN];
    long read = pending[entry + READ] & ~written;
    pending[entry + READ] = 0;
    pending[entry + WRITTEN] = 0;
    if (written != 0) {
      check(pending[entry + LINE], SuspectPage.WRITE, written);
    }
    if (read != 0) {
      check(pending[entry + LINE], SuspectPage.READ, read);
    }
  }

  private void check(long line, int kind, long bytes) {
    running.epochUsed = true;
    SuspectPage page = pages.get(line << LINE_SHIFT);
    widenings += page.isCompact() ? 1 : 0;
    long racing = page.add(running, line, kind, bytes);
    if (racing != 0) {
      suspects.add(line, racing);
    }
  }

  private void checkRange(long start, long end, int kind) {
    for (long at = start; at - end < 0; at = nextLine(at)) {
      check(at >>> LINE_SHIFT, kind, bytesFrom(at, end));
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
    return page;
  }

  /** Mixes in higher bits, because the rows of a matrix often lie a power of two apart. */
  private static int entryOf(long line) {
    return ((int) (line ^ line >>> 10) & (PENDING - 1)) * WORDS;
  }

  private static long nextLine(long address) {
    return (address | (LINE_BYTES - 1)) + 1;
  }

  /** The bytes of an address's line from there on, and before {@code end}. */
  private static long bytesFrom(long address, long end) {
    return ThreadState.bytes(address, (int) Math.min(end - address, nextLine(address) - address));
  }
}
