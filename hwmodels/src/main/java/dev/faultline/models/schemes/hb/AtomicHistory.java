package dev.faultline.models.schemes.hb;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import org.jspecify.annotations.Nullable;

/**
 * The latest atomic accesses to each word. They never race with each other, and few data accesses
 * can meet them, so they are kept apart from the shadow pages.
 */
final class AtomicHistory {
  private static final int PAGE_SHIFT = 9;
  private static final int WORDS = (1 << PAGE_SHIFT) / Long.BYTES;

  private static final class Entry {
    long epoch;
    long site;
    long bytes;
    boolean wrote;
    @Nullable Entry next;
  }

  private static final class Page {
    final @Nullable Entry[] words = new Entry[WORDS];
    final long address;

    Page(long address) {
      this.address = address;
    }
  }

  private final PageTable<Page> pages = new PageTable<>(PAGE_SHIFT, Page::new);
  private final Races races;

  AtomicHistory(Races races) {
    this.races = races;
  }

  /**
   * An access stands for the earlier ones that it follows, if all that they conflict with it does.
   */
  void add(ThreadState thread, long address, int size, boolean write, long site) {
    thread.epochUsed = true;
    for (long at = address; at < address + size; at = nextWord(at)) {
      long bytes = bytesInWord(at, address + size);
      Page page = pages.get(at);
      Entry kept = null;
      Entry spare = null;
      Entry next;
      for (Entry entry = page.words[index(at)]; entry != null; entry = next) {
        next = entry.next;
        if ((entry.bytes & ~bytes) == 0 && (write || !entry.wrote) && thread.follows(entry.epoch)) {
          spare = entry;
        } else {
          entry.next = kept;
          kept = entry;
        }
      }
      Entry added = spare == null ? new Entry() : spare;
      added.epoch = thread.epoch;
      added.site = site;
      added.bytes = bytes;
      added.wrote = write;
      added.next = kept;
      page.words[index(at)] = added;
    }
  }

  /** Adds the races of a data access. */
  void check(ThreadState thread, long address, int size, boolean write) {
    for (long at = address; at < address + size; at = nextWord(at)) {
      Page page = pages.find(at);
      Entry first = page == null ? null : page.words[index(at)];
      for (Entry entry = first; entry != null; entry = entry.next) {
        long bytes = entry.bytes & bytesInWord(at, address + size);
        if (bytes != 0 && (write || entry.wrote) && !thread.follows(entry.epoch)) {
          races.add(
              entry.epoch,
              entry.site,
              entry.wrote,
              thread.happensAfter(entry.epoch),
              (at & -Long.BYTES) + ByteMasks.first(bytes),
              Long.bitCount(bytes));
        }
      }
    }
  }

  /** Raises the races of freeing a block, a word at a time. */
  void checkFree(ThreadState thread, long address, long length, long site) {
    pages.visit(
        address,
        length,
        (page, from, to) -> {
          long end = page.address + to;
          for (long at = page.address + from; at < end; at = nextWord(at)) {
            races.begin(at);
            check(thread, at, (int) (Math.min(end, nextWord(at)) - at), true);
            races.raise(thread, site, true);
          }
          return true;
        });
  }

  void forget(long address, long length) {
    pages.visit(address, length, AtomicHistory::clear);
  }

  private static boolean clear(Page page, int from, int to) {
    for (long at = from; at < to; at = nextWord(at)) {
      for (Entry entry = page.words[index(at)]; entry != null; entry = entry.next) {
        entry.bytes &= ~bytesInWord(at, to);
      }
    }
    return to - from < 1 << PAGE_SHIFT;
  }

  private static long nextWord(long address) {
    return (address | (Long.BYTES - 1)) + 1;
  }

  private static int index(long address) {
    return (int) (address / Long.BYTES) & (WORDS - 1);
  }

  private static long bytesInWord(long from, long end) {
    return ByteMasks.of(
        (int) from & (Long.BYTES - 1), (int) (Math.min(end, nextWord(from)) - from));
  }
}
