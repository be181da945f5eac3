package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Cut;
import dev.faultline.analyzer.replay.Skim;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The uses that a sample's prologue may repeat: those that left the lines in private caches of one
 * size, and the last uses of every line that the sample touches.
 */
final class PastUses {
  /**
   * What one thread has done to a line.
   *
   * @param endedWrite the bytes that its ended regions were the last to write
   * @param isWanted whether the sample touches the line
   * @param cached null unless its core has the line from this use
   */
  record Use(
      int thread,
      long line,
      long endedWrite,
      long openRead,
      long openWrite,
      boolean isSplit,
      boolean isWanted,
      @Nullable CachedLine cached) {}

  /**
   * The lines of a core, for the thread that used it last, and the age from which it doubts them.
   */
  record Resident(List<CachedLine> lines, int doubtfulAge) {}

  final Cut cut;

  /** Those that are not cached come first, by thread, and then each core's, the oldest first. */
  final List<Use> uses = new ArrayList<>();

  /** By their threads. */
  final IntObjectHashMap<Resident> residents = new IntObjectHashMap<>();

  private final Boundary boundary;
  private final History history;
  private final int[] liveThreads;
  private final LongHashSet wanted;

  /** The history must have come up to the boundary. */
  PastUses(Boundary boundary, History history, RoughCaches caches, LongHashSet wanted) {
    this.boundary = boundary;
    this.history = history;
    this.wanted = wanted;
    cut = boundary.cut();
    liveThreads = cut.liveThreads();
    // A hash set's own order differs from run to run.
    long[] lines = wanted.toArray();
    Arrays.sort(lines);
    for (long line : lines) {
      addUncached(line, caches.ofCores);
    }
    uses.sort(Comparator.comparingInt(Use::thread));
    for (int core = 0; core < caches.ofCores.size(); core++) {
      addCached(core, caches.ofCores.get(core));
    }
  }

  private void addUncached(long line, List<RoughCache> caches) {
    History.Page page = history.pageOf(line);
    int index = LastUses.indexOf(line);
    for (LastUses last = page.writers; last != null; last = last.next) {
      if (last.has(index)) {
        addUncached(last.slot, line, caches);
      }
    }
    for (LastUses last = page.readers; last != null; last = last.next) {
      if (openBytes(last, index) != 0 && (last.partner == null || !last.partner.has(index))) {
        addUncached(last.slot, line, caches);
      }
    }
  }

  private void addUncached(int slot, long line, List<RoughCache> caches) {
    int thread = boundary.threads().get(slot);
    if (thread == Boundary.VACANT) {
      uses.add(use(slot, liveThreads[slot % liveThreads.length], line, null));
    } else if (cut.coreOf(thread) >= caches.size()
        || !caches.get(cut.coreOf(thread)).hasFrom(slot, line)) {
      uses.add(use(slot, thread, line, null));
    }
  }

  /** A core with no live thread stays empty. */
  private void addCached(int core, RoughCache cache) {
    OptionalInt heir = Arrays.stream(liveThreads).filter(id -> cut.coreOf(id) == core).findFirst();
    if (heir.isEmpty()) {
      return;
    }
    List<CachedLine> lines = cache.contents();
    for (CachedLine cached : lines) {
      int slot = cached.slot();

      uses.add(
          isOn(core, slot)
              ? use(slot, boundary.threads().get(slot), cached.line(), cached)
              : new Use(heir.getAsInt(), cached.line(), 0, 0, 0, false, false, cached));
    }
    if (cache.slot() != Boundary.VACANT && isOn(core, cache.slot())) {
      residents.put(
          boundary.threads().get(cache.slot()),
          new Resident(lines, boundary.trusted().get(cache.slot())));
    }
  }

  private boolean isOn(int core, int slot) {
    int thread = boundary.threads().get(slot);
    return thread != Boundary.VACANT && cut.coreOf(thread) == core;
  }

  private Use use(int slot, int thread, long line, @Nullable CachedLine cached) {
    History.Page page = history.pageOf(line);
    int index = LastUses.indexOf(line);
    LastUses writes = page.usesBy(slot, true);
    long openWrite = unopposed(writes, index);
    return new Use(
        thread,
        line,
        writes == null ? 0 : writes.lastWritten(index) & ~openWrite,
        unopposed(page.usesBy(slot, false), index),
        openWrite,
        history.shared.isSplit(line),
        wanted.contains(line),
        cached);
  }

  /** Two open regions that conflict would keep a scheme waiting, so the earlier gives way. */
  private long unopposed(@Nullable LastUses own, int index) {
    long open = own == null ? 0 : openBytes(own, index);
    if (own == null || open == 0) {
      return 0;
    }
    open &= ~laterOpenBytes(own, own.page.writers, index);
    return own.isWrite ? open & ~laterOpenBytes(own, own.page.readers, index) : open;
  }

  private long openBytes(LastUses last, int index) {
    boolean mayBeOpen =
        boundary.threads().get(last.slot) != Boundary.VACANT
            && (last.firstLine & Skim.NOT_DATA) == 0;
    return mayBeOpen ? last.bytesOf(boundary.regions().get(last.slot), index) : 0;
  }

  private long laterOpenBytes(LastUses own, @Nullable LastUses first, int index) {
    long bytes = 0;
    for (LastUses other = first; other != null; other = other.next) {
      if (other.slot != own.slot && other.has(index) && other.time(index) > own.time(index)) {
        bytes |= openBytes(other, index);
      }
    }
    return bytes;
  }
}
