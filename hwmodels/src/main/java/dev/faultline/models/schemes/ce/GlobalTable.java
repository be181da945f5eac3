package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.cache.ByteMasks;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The access bits that live in memory (section 4.3.2). An entry stays until its region ends, so a
 * line that has come back into a cache has at least the bits that its entry has.
 */
final class GlobalTable {
  private final Deque<SavedBits> spare = new ArrayDeque<>();
  private final ProtocolStatistics statistics;
  private final SiteLog log;
  private final long fullVector;
  private long entries;

  GlobalTable(ProtocolStatistics statistics, SiteLog log, int lineBytes) {
    fullVector = ByteMasks.of(0, lineBytes);
    this.log = log;
    this.statistics = statistics;
  }

  /** Saves the local and supplied bits of a line that is being evicted. */
  void save(DirectoryPage page, CacheLine line) {
    ActiveRegion region = line.cache.region();
    SavedBits saved = entryOf(page, region);
    if (saved == null) {
      saved = open(page, region);
    }
    entries += saved.has(line.number) ? 0 : 1;
    statistics.peakTableEntries = Math.max(statistics.peakTableEntries, entries);
    saved.put(line.number, line.localRead, line.localWrite, line.readSites, line.writeSites);
    saved.suppliedLines |= line.supplied ? DirectoryPage.bit(line.number) : 0;
    page.readInMemory |= saved.readLines;
    page.writtenInMemory |= saved.writtenLines;
  }

  /** The entry in which a region has bits for a line, if it has any. */
  @Nullable SavedBits find(ActiveRegion region, long line) {
    SavedBits saved = region.savedByPage.get(line >>> DirectoryPage.SHIFT);
    return saved != null && saved.has(line) ? saved : null;
  }

  /** Gives a newly fetched line the local bits that it had when it was evicted. */
  void restore(DirectoryPage page, CacheLine line) {
    if (((page.readInMemory | page.writtenInMemory) & DirectoryPage.bit(line.number)) == 0) {
      return;
    }
    SavedBits saved = entryOf(page, line.cache.region());
    if (saved != null && saved.has(line.number)) {
      line.localRead = saved.bits(line.number, false);
      line.localWrite = saved.bits(line.number, true);
      line.readSites = saved.sites(line.number, false);
      line.writeSites = saved.sites(line.number, true);
      line.supplied = (saved.suppliedLines & DirectoryPage.bit(line.number)) != 0;
      line.cache.list(line);
      statistics.localLookups++;
    }
  }

  /**
   * Serves a miss: adds other threads' saved bits to the line's remote bits, and sets their
   * supplied bits. A read miss takes write bits alone, as it does from a cache.
   */
  void supply(DirectoryPage page, CacheLine line, boolean write) {
    long bit = DirectoryPage.bit(line.number);
    if (((page.writtenInMemory | (write ? page.readInMemory : 0)) & bit) == 0) {
      return;
    }
    int thread = line.cache.region().thread;
    int suppliers = 0;
    for (int i = 0; i < page.saved.size(); i++) {
      SavedBits saved = page.saved.get(i);
      if (saved.thread != thread && ((write ? saved.lines() : saved.writtenLines) & bit) != 0) {
        line.remoteRead |= write ? saved.bits(line.number, false) : 0;
        line.remoteWrite |= saved.bits(line.number, true) & ~line.localWrite;
        saved.suppliedLines |= bit;
        suppliers++;
      }
    }
    if (suppliers == 0) {
      page.refreshInMemoryBits();
    } else {
      statistics.remoteLookups++;
      statistics.remoteEntriesFetched += suppliers;
    }
  }

  boolean isReadByOthers(DirectoryPage page, CacheLine line) {
    long bit = DirectoryPage.bit(line.number);
    if ((page.readInMemory & bit) != 0) {
      int thread = line.cache.region().thread;
      for (int i = 0; i < page.saved.size(); i++) {
        SavedBits saved = page.saved.get(i);
        if ((saved.readLines & bit) != 0 && saved.thread != thread) {
          return true;
        }
      }
    }
    return false;
  }

  /** Clears the same bytes in every thread's entry for a line. */
  void forget(DirectoryPage page, long line, long bytes) {
    for (int i = 0; i < page.saved.size(); i++) {
      SavedBits saved = page.saved.get(i);
      if (saved.has(line)) {
        saved.forget(line, bytes, log);
        entries -= saved.has(line) ? 0 : 1;
      }
    }
  }

  /** Empties a region's local table, and its part of this one. */
  void clear(ActiveRegion region) {
    for (int i = 0; i < region.localTable.size(); i++) {
      SavedBits saved = region.localTable.get(i);
      DirectoryPage page = saved.page;
      entries -= Long.bitCount(saved.lines());
      removeUnordered(page.saved, saved);
      page.recentlySaved = null;
      if (page.saved.isEmpty()) {
        page.refreshInMemoryBits();
      }
      region.savedByPage.remove(page.number);
      spare.push(saved);
    }
    region.localTable.clear();
  }

  private static @Nullable SavedBits entryOf(DirectoryPage page, ActiveRegion region) {
    SavedBits saved = page.recentlySaved;
    if (saved == null || saved.thread != region.thread) {
      saved = region.savedByPage.get(page.number);
      page.recentlySaved = saved;
    }
    return saved;
  }

  private SavedBits open(DirectoryPage page, ActiveRegion region) {
    SavedBits saved =
        spare.isEmpty() ? new SavedBits(page, region.thread, log.lists, fullVector) : spare.pop();
    saved.reuse(page, region.thread);
    page.saved.add(saved);
    region.localTable.add(saved);
    region.savedByPage.put(page.number, saved);
    return saved;
  }

  private static void removeUnordered(List<SavedBits> list, SavedBits saved) {
    list.set(list.indexOf(saved), list.get(list.size() - 1));
    list.remove(list.size() - 1);
  }
}
