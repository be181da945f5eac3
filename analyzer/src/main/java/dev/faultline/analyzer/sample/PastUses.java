package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.replay.Skim.LINE_SHIFT;
import static dev.faultline.analyzer.replay.Skim.NOT_DATA;

import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Prologue;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The uses that a sample's prologue may repeat: those that fill the private caches, and the last
 * uses of every line that the sample touches.
 */
final class PastUses {

  /** So many uses are reordered to give each thread few turns, which cost more than accesses. */
  private static final int ROUND = 8192;

  /** A cache with this share in use has no gaps to speak of. */
  private static final double FULL = 0.97;

  /** The order within a round, which leaves each line with its last writer and later readers. */
  private enum Kind {
    EARLIER_WRITE,
    LAST_WRITE,
    READ
  }

  /** A slot's last read or write of a line. */
  private static final class Use {
    final long time;
    final long line;
    final int thread;
    final Kind kind;

    // Its bytes of ended regions, and of the open one.
    long ended;
    long open;

    /** Whether it puts its line into the thread's cache, and no later use does. */
    boolean fills;

    /** Whether it writes a line in which a store has split a word. CLEAN never forgets that. */
    boolean splitsWord;

    /** Whether the sample touches its line. */
    boolean isWanted;

    /** How many lines the thread has used since. */
    int depth;

    /** The share of its thread's cache that is in use. */
    double fullness;

    Use(long time, long line, int thread, Kind kind) {
      this.time = time;
      this.line = line;
      this.thread = thread;
      this.kind = kind;
    }
  }

  private final Boundary boundary;
  private final int[] liveThreads;
  private final List<Use> uses = new ArrayList<>();

  /** The history must have come up to the boundary. */
  PastUses(Boundary boundary, History history, LongHashSet wantedLines, int privateLines) {
    this.boundary = boundary;
    liveThreads = boundary.cut().liveThreads();
    // A hash set's own order differs from run to run.
    long[] lines = wantedLines.toArray();
    Arrays.sort(lines);
    for (long line : lines) {
      History.Page page = history.pageOf(line);
      addAll(page.readers, LastUses.indexOf(line));
      addAll(page.writers, LastUses.indexOf(line));
    }
    uses.forEach(use -> use.isWanted = true);
    addLatest(history.order, wantedLines, CacheSizes.enoughToFill(privateLines));
    uses.sort(Comparator.comparingLong(use -> use.time));
    IntIntHashMap depths = new IntIntHashMap();
    for (int i = uses.size() - 1; i >= 0; i--) {
      Use use = uses.get(i);
      use.depth = depths.addTo(use.thread, use.fills ? 1 : 0);
    }
  }

  Prologue prologue(int privateLines, Recollection kept) {
    int depth = CacheSizes.enoughToFill(privateLines);
    Prologue prologue = new Prologue(boundary.cut());
    List<Use> round = new ArrayList<>();
    for (Use use : uses) {
      // Other threads' writes leave gaps, which a full cache would fill by evictions.
      boolean hasGaps = use.fullness < FULL && !use.isWanted;
      boolean isCached =
          use.depth <= (hasGaps ? use.fullness * privateLines : depth)
              && use.kind != Kind.EARLIER_WRITE;
      boolean isKept = use.isWanted && use.kind != Kind.READ && kept == Recollection.EVERYTHING;
      if (use.ended != 0 && (isCached || isKept)) {
        round.add(use);
      }
      if (round.size() == ROUND) {
        addRound(round, prologue);
      }
    }
    addRound(round, prologue);
    prologue.openRegions();
    for (Use use : uses) {
      if (use.depth <= depth || (use.isWanted && kept != Recollection.NOTHING)) {
        forEachAccess(use, use.open, prologue::addOpen);
      }
    }
    prologue.finish();
    return prologue;
  }

  private static void addRound(List<Use> round, Prologue prologue) {
    round.sort(
        (one, other) ->
            one.kind != other.kind ? one.kind.compareTo(other.kind) : one.thread - other.thread);
    round.forEach(use -> forEachAccess(use, use.ended, prologue::addEnded));
    round.clear();
  }

  private void addAll(@Nullable LastUses first, int index) {
    for (LastUses last = first; last != null; last = last.next) {
      if (last.has(index)) {
        add(last, index);
      }
    }
  }

  private void addLatest(UseOrder order, LongHashSet known, int wanted) {
    int[] taken = new int[boundary.threads().size()];
    for (int place = order.size() - 1; place >= 0; place--) {
      LastUses last = taken[order.slotAt(place)] < wanted ? order.usesAt(place) : null;
      if (last != null) {
        int index = order.indexAt(place);
        taken[last.slot] += fills(last, index) ? 1 : 0;
        if (!known.contains(last.firstLine + index)) {
          add(last, index);
        }
      }
    }
  }

  private void add(LastUses last, int index) {
    int thread = boundary.threads().get(last.slot);
    boolean isOverwritten = isOverwritten(last, index);
    long open = openBytes(last, index);
    LastUses writes = last.isWrite || open != 0 || isOverwritten ? null : last.partner;
    // A read of what the open region wrote still renews the line's place in the caches.
    open = writes == null ? open : Long.lowestOneBit(openBytes(writes, index));
    // Two open regions that conflict would keep a scheme waiting, so the earlier gives way.
    open = open == 0 ? 0 : open & ~laterOpenBytes(last, last.page.writers, index);
    open =
        open == 0 || !last.isWrite ? open : open & ~laterOpenBytes(last, last.page.readers, index);
    // An ended read leaves only the line's place in the caches.
    long ended =
        last.isWrite ? last.lastWritten(index) & ~open : open == 0 && !isOverwritten ? -1 : 0;
    if ((ended | open) != 0) {
      Kind write = isOverwritten ? Kind.EARLIER_WRITE : Kind.LAST_WRITE;
      Use use =
          new Use(
              last.time(index),
              last.firstLine + index,
              thread != Boundary.VACANT ? thread : liveThreads[last.slot % liveThreads.length],
              last.isWrite ? write : Kind.READ);
      use.ended = ended;
      use.open = open;
      use.fills = fills(last, index);
      use.splitsWord = last.isWrite && ((last.page.split >>> index) & 1) != 0;
      use.fullness = boundary.fullness().get(last.slot);
      uses.add(use);
    }
  }

  private long openBytes(LastUses last, int index) {
    boolean mayBeOpen =
        boundary.threads().get(last.slot) != Boundary.VACANT && (last.firstLine & NOT_DATA) == 0;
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

  private static boolean isOverwritten(LastUses last, int index) {
    return last.page.writtenAt(index) > last.time(index);
  }

  private static boolean fills(LastUses last, int index) {
    LastUses reads = last.isWrite ? last.partner : null;
    return !isOverwritten(last, index) && (reads == null || reads.time(index) < last.time(index));
  }

  @FunctionalInterface
  private interface Accesses {
    void add(int thread, long address, int bits);
  }

  private static void forEachAccess(Use use, long bytes, Accesses accesses) {
    int flags =
        (use.kind == Kind.READ ? 0 : AccessBits.WRITE)
            | ((use.line & NOT_DATA) == 0 ? 0 : AccessBits.UNCHECKED);
    if (use.splitsWord && bytes != 0) {
      accesses.add(use.thread, (use.line << LINE_SHIFT) + ByteMasks.first(bytes), flags | 1);
    }
    for (long rest = bytes; rest != 0; ) {
      int first = ByteMasks.first(rest);
      int size = ByteMasks.first(~(rest >>> first));
      accesses.add(use.thread, (use.line << LINE_SHIFT) + first, flags | size);
      rest &= ~ByteMasks.of(first, size);
    }
  }
}
