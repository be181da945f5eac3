package dev.faultline.models.schemes.ce;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Conflict exceptions: an access raises when it conflicts, byte for byte, with the active region of
 * another thread. Each cache line has local and remote read and write bits for each byte, which the
 * coherence protocol carries between caches, and to memory on eviction.
 *
 * <p>From "Conflict Exceptions: Simplifying Concurrent Language Semantics with Precise Hardware
 * Exceptions for Data-Races", ISCA 2010, section 4. Where the paper is silent or this model
 * departs:
 *
 * <ul>
 *   <li>A read miss that memory serves still learns the write bits that caches hold.
 *   <li>A supplied bit is set only when local bits really went out, so lines that are only read
 *       cause no end-of-region message and no remote lookup.
 *   <li>An invalid line without local bits leaves the cache at once.
 *   <li>An access is performed after its exception, and replay goes on.
 *   <li>Memory that begins a new life loses its access bits, at no cost.
 * </ul>
 */
final class ConflictExceptions implements Watcher, WarmsUp {

  private final ConflictProtocol protocol;
  private final ProtocolStatistics statistics;
  private final ExceptionReporter reporter;
  private final boolean pthreadRegions;
  private final Host host;
  private final int lineShift;
  private final int lineBytes;
  private final IntObjectHashMap<ActiveRegion> regions = new IntObjectHashMap<>();
  private @Nullable PrivateCache[] caches = new PrivateCache[8];

  /** The bytes of the access in hand that others have written, and those that they have read. */
  private long conflictsWithWrites;

  private long conflictsWithReads;

  ConflictExceptions(ConflictProtocol protocol, boolean pthreadRegions, Host host) {
    this.pthreadRegions = pthreadRegions;
    this.host = host;
    this.protocol = protocol;
    statistics = protocol.statistics;
    reporter = new ExceptionReporter(host, protocol);
    lineShift = protocol.geometry.lineShift();
    lineBytes = protocol.geometry.lineBytes();
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    PrivateCache cache = cacheRunning(thread);
    performAll(cache, batch, from, to);
    if (protocol.sites.lists.isCrowded()) {
      protocol.sites.lists.collect(this::forEachLog);
    }
  }

  @Override
  public void endRegion(ThreadView thread) {
    if (endsRegion(thread)) {
      closeRegion(thread);
    }
  }

  /** Whether the synchronisation that the thread is at counts. */
  boolean endsRegion(ThreadView thread) {
    return !pthreadRegions || thread.endsRegionInPthreads();
  }

  private void closeRegion(ThreadView thread) {
    ActiveRegion region = regions.get(thread.id());
    if (region != null && region.dataAccesses > 0) {
      protocol.endRegion(cache(thread.core()), region);
      statistics.close(region);
    }
  }

  @Override
  public void threadEnded(ThreadView thread) {
    closeRegion(thread);
    ActiveRegion region = regions.remove(thread.id());
    if (region != null && cache(thread.core()).region == region) {
      cache(thread.core()).region = null;
    }
  }

  @Override
  public void contextSwitch(ThreadView out, ThreadView in) {
    cacheRunning(in);
  }

  @Override
  public void forget(long address, long length) {
    protocol.forget(address, length);
  }

  @Override
  public void finish() {
    for (var region : regions.values()) {
      if (region.value.dataAccesses > 0) {
        statistics.close(region.value);
      }
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    statistics.restartCounts();
    protocol.messages.restartCounts();
    for (var region : regions.values()) {
      region.value.raised = false;
    }
  }

  @Override
  public void measure(Measurements out) {
    statistics.measure(out, protocol.geometry, protocol.messages, host.peakFootprint());
    protocol.messages.measure(out, statistics, lineBytes);
    reporter.measure(out);
    if (pthreadRegions) {
      out.caveat(
          "Regions end only at pthread calls, so accesses that an atomic variable or a pipe orders"
              + " can raise without being a race.");
    }
  }

  PrivateCache cache(int core) {
    if (core >= caches.length) {
      caches = Arrays.copyOf(caches, 2 * core);
    }
    PrivateCache cache = caches[core];
    if (cache == null) {
      cache = new PrivateCache(protocol.geometry, protocol.sites);
      caches[core] = cache;
    }
    return cache;
  }

  private PrivateCache cacheRunning(ThreadView thread) {
    PrivateCache cache = cache(thread.core());
    if (cache.region == null || cache.region.thread != thread.id()) {
      ActiveRegion region = regions.get(thread.id());
      if (region == null) {
        region = new ActiveRegion(thread.id());
        regions.put(thread.id(), region);
      }
      protocol.switchTo(cache, region);
    }
    return cache;
  }

  private void performAll(PrivateCache cache, AccessBatch batch, int from, int to) {
    statistics.accesses += to - from;
    cache.region().dataAccesses += to - from;
    for (int i = cache.performHits(batch, from, to);
        i < to;
        i = cache.performHits(batch, i + 1, to)) {
      perform(cache, batch.address[i], batch.bits[i], batch.site[i]);
    }
  }

  private void perform(PrivateCache cache, long address, int bits, long site) {
    int size = AccessBits.size(bits);
    for (int done = 0; done < size; ) {
      int offset = (int) (address + done) & (lineBytes - 1);
      int length = Math.min(size - done, lineBytes - offset);
      performOnLine(
          cache, (address + done) >>> lineShift, ByteMasks.of(offset, length), bits, site, done);
      done += length;
    }
    if (!AccessBits.isData(bits)) {
      cache.region().dataAccesses--;
    }
    if ((conflictsWithWrites | conflictsWithReads) != 0) {
      raise(cache.region(), address, bits, site);
    }
  }

  /** Performs the part of an access that lies in one line, and follows its first bytes. */
  private void performOnLine(
      PrivateCache cache, long number, long bytes, int bits, long site, int bytesBefore) {
    boolean write = AccessBits.isWrite(bits);
    CacheLine line = cache.find(number);
    boolean plainMiss = false;
    if (line == null || !line.permits(write)) {
      plainMiss = line == null || !line.downgraded;
      line = protocol.miss(cache, number, line, write);
    }
    cache.touch(line, line.address + ByteMasks.first(bytes));
    if (write) {
      line.state = LineState.MODIFIED;
    }
    if (line.hasRemoteBits() && (bits & AccessBits.UNCHECKED) == 0) {
      check(line, bytes, write, bytesBefore, plainMiss);
    }
    if (AccessBits.isData(bits)) {
      cache.addLocalBits(line, write, bytes, site);
    }
  }

  /** The exception check of Table 2. */
  private void check(CacheLine line, long bytes, boolean write, int bytesBefore, boolean missed) {
    long written = line.writtenByOthers();
    long read = write ? line.remoteRead : 0;
    if (((written | read) & bytes) != 0) {
      int offset = ByteMasks.first(bytes);
      conflictsWithWrites |= (written & bytes) >>> offset << bytesBefore;
      conflictsWithReads |= (read & bytes) >>> offset << bytesBefore;
    } else if (missed && (line.localWrite & line.remoteWrite & bytes) == 0) {
      statistics.falseRaw += written != 0 && !write ? 1 : 0;
      statistics.falseWaw += written != 0 && write ? 1 : 0;
      statistics.falseWar += written == 0 && read != 0 ? 1 : 0;
    }
  }

  /** An access raises once, and a conflict with a write goes before one with a read. */
  private void raise(ActiveRegion region, long address, int bits, long site) {
    boolean otherWrote = conflictsWithWrites != 0;
    long bytes = otherWrote ? conflictsWithWrites : conflictsWithReads;
    conflictsWithWrites = 0;
    conflictsWithReads = 0;
    region.raised |= AccessBits.isData(bits);
    reporter.raise(region.thread, site, AccessBits.isWrite(bits), otherWrote, address, bytes);
  }

  private void forEachLog(IntConsumer action) {
    for (PrivateCache cache : caches) {
      if (cache != null) {
        cache.forEachListed(
            line -> {
              action.accept(line.readSites);
              action.accept(line.writeSites);
            });
      }
    }
    for (var region : regions.values()) {
      region.value.localTable.forEach(saved -> saved.forEachLog(action));
    }
  }
}
