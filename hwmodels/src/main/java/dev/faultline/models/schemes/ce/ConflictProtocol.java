package dev.faultline.models.schemes.ce;

import static dev.faultline.models.machine.cache.CoherenceEvent.EVICT;
import static dev.faultline.models.machine.cache.CoherenceEvent.LOAD;
import static dev.faultline.models.machine.cache.CoherenceEvent.LOAD_ALONE;
import static dev.faultline.models.machine.cache.CoherenceEvent.OTHER_LOAD;
import static dev.faultline.models.machine.cache.CoherenceEvent.OTHER_STORE;
import static dev.faultline.models.machine.cache.CoherenceEvent.STORE;
import static dev.faultline.models.machine.cache.Protocol.MOESI;
import static dev.faultline.models.machine.cache.Protocol.SUPPLY;
import static dev.faultline.models.machine.cache.Protocol.WRITE_BACK;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.metadata.shadow.SiteLists;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Directory MOESI, extended to carry access bits (section 4.3). Every transaction is atomic. */
class ConflictProtocol {
  final CacheGeometry geometry;
  final ProtocolStatistics statistics = new ProtocolStatistics();
  final Messages messages = new Messages();
  final SiteLog sites;
  final GlobalTable table;

  private final int lineShift;
  private final PageTable<DirectoryPage> directory;
  private final PageTable.RangeVisitor<DirectoryPage> forgetter = this::forget;

  /** The number of the next end-of-region message. */
  private long message = 1;

  ConflictProtocol(CacheGeometry geometry, SiteLists lists) {
    sites = new SiteLog(lists);
    table = new GlobalTable(statistics, sites, geometry.lineBytes());
    this.geometry = geometry;
    lineShift = geometry.lineShift();
    int pageShift = lineShift + DirectoryPage.SHIFT;
    directory = new PageTable<>(pageShift, address -> new DirectoryPage(address >>> pageShift));
  }

  final DirectoryPage pageOf(long line) {
    return directory.get(line << lineShift);
  }

  /**
   * Gets a line in a state that permits the access, with the remote bits that its check needs.
   *
   * @param present the cache's copy, if it has one
   */
  final CacheLine miss(
      PrivateCache cache, long number, @Nullable CacheLine present, boolean write) {
    DirectoryPage page = pageOf(number);
    CacheLine line = present;
    if (line == null) {
      line = allocate(cache, page, number);
    } else {
      page.remove(line);
    }
    if (write) {
      writeMiss(page, line);
    } else {
      readMiss(page, line);
    }
    page.add(line);
    return line;
  }

  /** Ends a region, whose thread runs on the cache or else has been switched out. */
  final void endRegion(PrivateCache cache, ActiveRegion region) {
    long linesBefore = statistics.endOfRegionLines;
    if (cache.region == region) {
      for (CacheLine line = cache.unlist(); line != null; line = cache.unlist()) {
        endRegion(line, region);
      }
    }
    boolean fromMemory = region.isOutOfCache();
    if (fromMemory) {
      for (int i = 0; i < region.localTable.size(); i++) {
        SavedBits saved = region.localTable.get(i);
        for (long rest = saved.suppliedLines; rest != 0; rest &= rest - 1) {
          long number = saved.page.lowest(rest);
          announceEnd(cache, region, number, saved.bits(number, false), saved.bits(number, true));
        }
      }
      table.clear(region);
    }
    if (statistics.endOfRegionLines > linesBefore) {
      statistics.regionsWithMessage++;
      message++;
      statistics.messagesFromMemory += fromMemory ? 1 : 0;
    }
  }

  /**
   * Gives the cache to another thread (section 4.5). Access bits describe a line as one thread sees
   * it, so the lines that have any, or for which the newcomer has saved some, must go.
   */
  final void switchTo(PrivateCache cache, ActiveRegion region) {
    if (cache.region != null || region.isOutOfCache()) {
      for (int slot = 0; slot < cache.tags.slots(); slot++) {
        if (cache.isOccupied(slot)) {
          CacheLine line = cache.at(slot);
          if (line.hasLocalBits()
              || line.hasRemoteBits()
              || table.find(region, line.number) != null) {
            evict(line);
            statistics.switchEvictions++;
          }
        }
      }
    }
    cache.region = region;
  }

  /** Clears every access bit of a range, in the caches and in memory. */
  final void forget(long address, long length) {
    directory.visit(address, length, forgetter);
  }

  /** Takes away the right to write, so that the next write collects the read bits afresh. */
  void downgrade(CacheLine line) {
    line.state = MOESI.next(line.state, OTHER_LOAD);
    line.downgraded = true;
  }

  /** Sends the local bits of an evicted line to memory. */
  void spill(DirectoryPage page, CacheLine line) {
    messages.spills++;
    line.cache.completeLogs(line);
    if (line.unsaved) {
      table.save(page, line);
    }
  }

  private CacheLine allocate(PrivateCache cache, DirectoryPage page, long number) {
    int slot = cache.tags.victim(number);
    CacheLine line = cache.at(slot);
    if (cache.isOccupied(slot)) {
      evict(line);
    }
    cache.tags.fill(slot, number);
    line.number = number;
    line.address = number << lineShift;
    line.page = page;
    statistics.touchedLines += ~page.fetched >>> number & 1;
    page.fetched |= DirectoryPage.bit(number);
    table.restore(page, line);
    return line;
  }

  private void readMiss(DirectoryPage page, CacheLine line) {
    messages.fetches++;
    CacheLine first = page.firstHolder(line.number);
    boolean alone = first == null || !first.isValid();
    boolean readByOthers = false;
    if (first != null && first.isValid()) {
      // Any valid copy knows all the write bits (invariant 5), so one answer is enough.
      boolean owner = MOESI.does(first.plainState(), OTHER_LOAD, SUPPLY);
      messages.forwards += owner ? 1 : 0;
      replyToRead(first, line, first.localWrite | first.remoteWrite, owner);
      if (owner) {
        first.enter(MOESI.next(first.plainState(), OTHER_LOAD));
      }
    } else {
      for (CacheLine holder = first; holder != null; holder = holder.nextHolder) {
        readByOthers |= holder.localRead != 0;
        replyToRead(holder, line, holder.localWrite, false);
      }
    }
    table.supply(page, line, false);
    line.enter(MOESI.next(line.state, alone ? LOAD_ALONE : LOAD));
    if (alone && (readByOthers || table.isReadByOthers(page, line))) {
      downgrade(line);
    }
  }

  private void replyToRead(CacheLine holder, CacheLine line, long writeBits, boolean withData) {
    if (writeBits != 0) {
      line.remoteWrite |= writeBits & ~line.localWrite;
      messages.readRepliesWithBits++;
      if (holder.localWrite != 0) {
        holder.markSupplied();
      }
    }
    messages.readProbes += !withData && (writeBits != 0 || !holder.isValid()) ? 1 : 0;
  }

  private void writeMiss(DirectoryPage page, CacheLine line) {
    boolean fetches = !line.isValid();
    if (fetches) {
      messages.fetches++;
    } else if (line.downgraded) {
      messages.downgradeMisses++;
    } else {
      messages.upgrades++;
    }
    CacheLine holder = page.firstHolder(line.number);
    while (holder != null) {
      CacheLine next = holder.nextHolder;
      if (!holder.isValid()) {
        messages.writeProbes++;
      } else if (fetches && MOESI.does(holder.plainState(), OTHER_STORE, SUPPLY)) {
        messages.forwards++;
      } else {
        messages.invalidations++;
      }
      invalidate(page, holder, line);
      holder = next;
    }
    table.supply(page, line, true);
    line.enter(MOESI.next(line.state, STORE));
  }

  private void invalidate(DirectoryPage page, CacheLine holder, CacheLine writer) {
    if (!holder.hasLocalBits()) {
      drop(page, holder);
      return;
    }
    writer.remoteRead |= holder.localRead;
    writer.remoteWrite |= holder.localWrite & ~writer.localWrite;
    messages.acknowledgementsWithBits++;
    holder.markSupplied();
    holder.enter(MOESI.next(holder.state, OTHER_STORE));
    // Replacing it first keeps the same lines valid as under plain MOESI.
    holder.cache.tags.demote(holder.slot);
  }

  private void evict(CacheLine line) {
    DirectoryPage page = Objects.requireNonNull(line.page);
    if (line.hasLocalBits()) {
      spill(page, line);
    }
    if (line.isValid()) {
      messages.evictions++;
      messages.writeBacks += MOESI.does(line.state, EVICT, WRITE_BACK) ? 1 : 0;
    } else {
      messages.invalidEvictions++;
    }
    drop(page, line);
  }

  private static void drop(DirectoryPage page, CacheLine line) {
    page.remove(line);
    line.enter(LineState.INVALID);
    line.clearLocalBits();
    line.remoteRead = 0;
    line.remoteWrite = 0;
    line.cache.tags.remove(line.slot);
  }

  private void endRegion(CacheLine line, ActiveRegion region) {
    if (line.supplied && line.hasLocalBits()) {
      announceEnd(line.cache, region, line.number, line.localRead, line.localWrite);
      SavedBits saved = table.find(region, line.number);
      if (saved != null) {
        saved.suppliedLines &= ~DirectoryPage.bit(line.number);
      }
    }
    if (!line.isValid() && line.cache.isOccupied(line.slot)) {
      drop(pageOf(line.number), line);
    } else {
      line.clearLocalBits();
    }
  }

  /** Delivers one line of an end-of-region message to the line's other holders. */
  private void announceEnd(
      PrivateCache from, ActiveRegion region, long number, long read, long write) {
    statistics.endOfRegionLines++;
    CacheLine first = pageOf(number).firstHolder(number);
    for (CacheLine holder = first; holder != null; holder = holder.nextHolder) {
      if (holder.cache == from && from.region == region) {
        continue;
      }
      messages.endOfRegionLinesDelivered++;
      messages.endOfRegionDeliveries += holder.cache.lastMessage == message ? 0 : 1;
      holder.cache.lastMessage = message;
      if ((holder.remoteRead & read) != 0 && LineState.isWritable(holder.state)) {
        downgrade(holder);
        statistics.downgrades++;
      }
      holder.remoteRead &= ~read;
      holder.remoteWrite &= ~write;
    }
  }

  private boolean forget(DirectoryPage page, int from, int to) {
    int firstLine = from >>> lineShift;
    long lines = ByteMasks.of(firstLine, ((to - 1) >>> lineShift) - firstLine + 1);
    long withBits = lines & (page.held | page.readInMemory | page.writtenInMemory);
    for (; withBits != 0; withBits &= withBits - 1) {
      long number = page.lowest(withBits);
      long start = (long) DirectoryPage.index(number) << lineShift;
      long bytes = ByteMasks.between(start, geometry.lineBytes(), from, to - 1);
      for (CacheLine line = page.firstHolder(number); line != null; line = line.nextHolder) {
        forget(line, bytes);
      }
      table.forget(page, number, bytes);
    }
    page.refreshInMemoryBits();
    return true;
  }

  private void forget(CacheLine line, long bytes) {
    if (((line.localRead | line.localWrite) & bytes) != 0) {
      line.cache.completeLogs(line);
      line.localRead &= ~bytes;
      line.localWrite &= ~bytes;
      line.readSites = sites.retain(line.readSites, line.localRead);
      line.writeSites = sites.retain(line.writeSites, line.localWrite);
    }
    line.remoteRead &= ~bytes;
    line.remoteWrite &= ~bytes;
  }
}
