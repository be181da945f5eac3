package dev.faultline.models.schemes.hb;

import static dev.faultline.models.metadata.shadow.SiteLists.EMPTY;
import static dev.faultline.models.schemes.hb.ShadowPage.READS;
import static dev.faultline.models.schemes.hb.ShadowPage.WRITES;
import static dev.faultline.models.schemes.hb.ThreadState.LINE_BYTES;
import static dev.faultline.models.schemes.hb.ThreadState.LINE_SHIFT;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/** The history of every byte of the suspect words, and FastTrack's rules for reads and writes. */
final class ShadowMemory {

  final FreedBlocks freed;
  private final SuspectWords suspects;
  final AtomicHistory atomics;
  final CrowdedWords crowded = new CrowdedWords();

  /** An allocation's write gives way to the first real one, which a report should name. */
  final LongHashSet allocationSites = new LongHashSet();

  private final PageTable<ShadowPage> pages;
  private final PageTable.RangeVisitor<ShadowPage> forgetter = this::forget;
  private final SiteLists lists;
  private final Histories histories;
  private final Races races;
  private final @Nullable ThreadState[] threads;

  ShadowMemory(Host host, SiteLists lists, @Nullable ThreadState[] threads, SuspectWords suspects) {
    this.suspects = suspects;
    this.lists = lists;
    this.threads = threads;
    histories = new Histories(lists, threads.length);
    races = new Races(host);
    atomics = new AtomicHistory(races);
    freed = new FreedBlocks(histories);
    pages = new PageTable<>(ShadowPage.SHIFT, freed::newPage);
  }

  /**
   * Checks a data or atomic access, and adds a data access to the history.
   *
   * @return false if it only repeats what its epoch has done
   */
  boolean access(ThreadState thread, long address, int bits, long site) {
    boolean write = AccessBits.isWrite(bits);
    int size = AccessBits.size(bits);
    boolean isSuspect = suspects.meet(address, size);
    if (isSuspect
        ? crowded.passesOver(thread.id, site, address, write)
        : !AccessBits.isData(bits)) {
      return true;
    }
    races.begin(address);
    boolean novel = !AccessBits.isData(bits);
    int length;
    for (int done = 0; done < size; done += length) {
      length = Math.min(size - done, LINE_BYTES - ((int) (address + done) & (LINE_BYTES - 1)));
      if (AccessBits.isData(bits)) {
        novel |= accessData(thread, address + done, length, write, site, isSuspect);
      } else {
        checkAtomic(thread, address + done, length, write);
      }
    }
    if (isSuspect && (bits & AccessBits.MIXED) != 0) {
      if (AccessBits.isData(bits)) {
        atomics.check(thread, address, size, write);
      } else {
        atomics.add(thread, address, size, write, site);
      }
    }
    crowded.noteRaces(address, races.count());
    races.raise(thread, site, write);
    return novel;
  }

  /** An implied access within a line. As a write, it stands for its epoch's earlier ones. */
  void imply(ThreadState thread, long address, int size, boolean write, long site) {
    thread.epochUsed = true;
    if (!suspects.meet(address, size)) {
      return;
    }
    ShadowPage page = pages.get(address);
    int from = ShadowPage.offset(address);
    page.splitAt(from, from + size);
    races.begin(address);
    if (!write) {
      read(thread, page, from, from + size, site);
    } else if (write(thread, page, from, from + size, site) == 0) {
      page.fill(WRITES, from, from + size, histories.only(thread, site));
    }
    races.raise(thread, site, write);
  }

  void visit(long address, long length, PageTable.RangeVisitor<ShadowPage> visitor) {
    pages.visit(address, length, visitor);
  }

  void forget(long address, long length) {
    freed.forget(address, length);
    pages.visit(address, length, forgetter);
    atomics.forget(address, length);
  }

  void collectIfCrowded() {
    if (lists.isCrowded()) {
      lists.collect(live -> pages.forEach(page -> page.forEachHistory(live)));
    }
  }

  /** Performs an access within a line, on the bytes that the same-epoch rule does not cover. */
  private boolean accessData(
      ThreadState thread, long address, int size, boolean write, long site, boolean isSuspect) {
    long[] sheet = thread.footprint.get(address >>> LINE_SHIFT, write);
    boolean novel = thread.touch(sheet, address, ThreadState.bytes(address, size));
    long todo = ThreadState.bytes(address, size) & ~thread.settled(sheet, address);
    if (todo == 0) {
      return false;
    }
    thread.epochUsed = true;
    if (!isSuspect) {
      thread.settle(sheet, address, todo);
      return novel;
    }
    ShadowPage page = pages.get(address);
    int lineOffset = ShadowPage.offset(address & -LINE_BYTES);
    while (todo != 0) {
      int first = ByteMasks.first(todo);
      int from = lineOffset + first;
      int to = from + ByteMasks.first(~(todo >>> first));
      page.splitAt(from, to);
      long run = ByteMasks.of(first, to - from);
      long racing =
          write ? write(thread, page, from, to, site) : read(thread, page, from, to, site);
      thread.settle(sheet, address, run & ~racing);
      todo &= ~run;
    }
    return novel;
  }

  /** Reads whole cells, and gives the bytes of their line that raced. */
  private long read(ThreadState thread, ShadowPage page, int from, int to, long site) {
    long racing = check(thread, page, WRITES, from, to, true);
    int column = page.columnOf(thread.id);
    if (column == READS && !page.isFirstReader(thread.id)) {
      column = page.addColumn(thread.id);
    }
    int end;
    for (int start = from; start < to; start = end) {

      end = page.endOfAlike(column, start, to);
      int reads = page.history(column, start);
      // A read replaces only its own thread's, so that what is named depends on no other word.
      boolean replaced =
          lists.key(reads) != thread.epoch
              && (column != READS
                  || (!histories.isShared(reads) && Epochs.thread(lists.key(reads)) == thread.id));
      page.fill(
          column,
          start,
          end,
          replaced ? histories.only(thread, site) : histories.add(reads, thread, site));
    }
    return racing;
  }

  /** Writes whole cells, and gives the bytes of their line that raced. */
  private long write(ThreadState thread, ShadowPage page, int from, int to, long site) {
    long racing = 0;
    for (int column = 0; column < page.columns(); column++) {
      racing |= check(thread, page, column, from, to, true);
    }
    // FastTrack may empty a read vector clock here, and then takes note of the thread's next read.
    thread.unsettle(false, page.address + from, to - from);

    int end;
    for (int start = from; start < to; start = end) {
      long ahead = racing >>> (start & (LINE_BYTES - 1));
      boolean raced = (ahead & 1) != 0;
      int alike = Long.numberOfTrailingZeros(raced ? ~ahead : ahead);
      end = page.endOfAlike(WRITES, start, Math.min(to, start + alike));
      int writes = page.history(WRITES, start);
      page.fill(
          WRITES,
          start,
          end,
          raced ? histories.add(writes, thread, site) : overwrite(writes, thread, site));
    }
    return racing;
  }

  private int overwrite(int writes, ThreadState thread, long site) {
    return lists.key(writes) == thread.epoch && allocationSites.contains(lists.site(writes))
        ? histories.only(thread, site)
        : histories.overwrite(writes, thread, site);
  }

  /** An atomic access leaves no history here, so it splits no cells. */
  private void checkAtomic(ThreadState thread, long address, int size, boolean write) {
    ShadowPage page = pages.get(address);
    int from = ShadowPage.offset(address);
    for (int column = write ? page.columns() - 1 : WRITES; column >= 0; column--) {
      check(thread, page, column, from, from + size, false);
    }
  }

  /**
   * Compares an access with one column, and gives the bytes of its line that race.
   *
   * @param leavesHistory whether the other side must look at those bytes again
   */
  private long check(
      ThreadState thread, ShadowPage page, int column, int from, int to, boolean leavesHistory) {
    long racing = 0;
    int end;
    for (int start = from; start < to; start = end) {
      end = page.endOfAlike(column, start, to);
      int history = page.history(column, start);
      if (!histories.happensBefore(history, thread)) {
        addRaces(thread, history, column == WRITES, page.address + start, end - start);
        unsettle(
            leavesHistory ? history : EMPTY, column == WRITES, page.address + start, end - start);
        racing |= ThreadState.bytes(start, end - start);
      }
    }
    return racing;
  }

  private void addRaces(ThreadState thread, int history, boolean wrote, long address, int size) {
    IntArrayList entries = histories.current(history);
    for (int i = 0; i < entries.size(); i++) {
      long epoch = lists.key(entries.get(i));
      if (!thread.follows(epoch)) {
        races.add(
            epoch, lists.site(entries.get(i)), wrote, thread.happensAfter(epoch), address, size);
      }
    }
  }

  /** Makes the threads of a history check some bytes of a line again, though in the same epoch. */
  private void unsettle(int history, boolean write, long address, int size) {
    for (int entry = history; entry != EMPTY; entry = lists.rest(entry)) {
      ThreadState thread = threads[Epochs.thread(lists.key(entry))];
      if (thread != null && thread.epoch == lists.key(entry)) {
        thread.unsettle(write, address, size);
      }
    }
  }

  private boolean forget(ShadowPage page, int from, int to) {
    page.splitAt(page.isBlank(from) ? 0 : from, page.isBlank(to - 1) ? 0 : to);
    for (int column = 0; column < page.columns(); column++) {
      int end;
      for (int start = from; start < to; start = end) {
        end = page.endOfAlike(column, start, Math.min(to, (start | (LINE_BYTES - 1)) + 1));
        unsettle(page.history(column, start), column == WRITES, page.address + start, end - start);
      }
      page.fill(column, from, to, EMPTY);
    }
    return to - from < ShadowPage.BYTES;
  }
}
