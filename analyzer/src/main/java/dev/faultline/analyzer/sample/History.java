package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.metadata.shadow.PageTable;
import org.jspecify.annotations.Nullable;

/**
 * Who last read and wrote each line, and in what order: all that caches and detectors keep of the
 * past. The idea is that of "Accelerating Multiprocessor Simulation with a Memory Timestamp
 * Record", ISPASS 2005.
 */
final class History {
  /** The uses of 64 consecutive lines. */
  static final class Page {
    final long firstLine;

    /** The slots that have read and written here. */
    @Nullable LastUses readers;

    @Nullable LastUses writers;

    /** The lines in which a store has split a word. */
    long split;

    private final IntObjectHashMap<LastUses> bySlot = new IntObjectHashMap<>(1);

    Page(long firstLine) {
      this.firstLine = firstLine;
    }

    /** The time of the line's last write, or 0. */
    long writtenAt(int index) {
      long latest = 0;
      for (LastUses uses = writers; uses != null; uses = uses.next) {
        latest = uses.has(index) ? Math.max(latest, uses.time(index)) : latest;
      }
      return latest;
    }

    private @Nullable LastUses usesBy(int slot, boolean write) {
      return bySlot.get(write ? ~slot : slot);
    }

    private LastUses join(int slot, boolean write) {
      LastUses uses = new LastUses(this, slot, write, write ? writers : readers);
      writers = write ? uses : writers;
      readers = write ? readers : uses;
      bySlot.put(write ? ~slot : slot, uses);
      uses.pairWith(usesBy(slot, !write));
      return uses;
    }
  }

  /** A line may have been read and written, and then lost to another thread. */
  private static final int USES_PER_PRIVATE_LINE = 3;

  private static final int RECENT_BITS = 13;
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  final UseOrder order;
  private final SharedLines shared;
  private final SharedLines.Latest recalled;

  /** The lines that have entered a private cache, or left it during a region that used them. */
  final LatestLines moved = new LatestLines();

  /** Those, and the lines that a region found there from an earlier one. */
  final LatestLines movedOrRenewed = new LatestLines();

  private final PageTable<Page> pages = new PageTable<>(LastUses.SHIFT, Page::new);

  /** Those that were last wanted, by a hash. */
  private final @Nullable LastUses[] recent = new LastUses[1 << RECENT_BITS];

  private long time;

  History(CacheSizes caches) {
    order = new UseOrder(USES_PER_PRIVATE_LINE * CacheSizes.enoughToFill(caches.privateLines()));
    shared = new SharedLines(caches.sharedLines());
    recalled = shared.latest(CacheSizes.enoughToFill(caches.sharedLines()));
  }

  /** Enough to fill the shared cache, as {@link SharedLines#list} gives them. */
  long[] sharedLines() {
    return shared.list(recalled);
  }

  Page pageOf(long line) {
    return pages.get(line);
  }

  void add(LineTouch touch) {
    shared.add(touch);
    if (touch.spills) {
      moved.add(touch.evicted);
      movedOrRenewed.add(touch.evicted);
    }
    if (touch.outcome != Outcome.HIT && (touch.line & Skim.NOT_DATA) == 0) {
      movedOrRenewed.add(touch.line);
      if (touch.outcome == Outcome.MISS) {
        moved.add(touch.line);
      }
    }
    if (touch.read != 0) {
      LastUses reads = use(touch, false, touch.read);
      LastUses writes = reads.partner;
      int index = LastUses.indexOf(touch.line);
      // A region's read of its own write leaves no history.
      reads.dropFromRegion(index, writes == null ? 0 : writes.bytesOf(touch.region, index));
    }
    if (touch.written != 0) {
      if (touch.splitsWord) {
        noteSplit(touch);
      }
      use(touch, true, touch.written);
    }
  }

  /** Bytes that the region has written before keep their epoch, and so split nothing. */
  private void noteSplit(LineTouch touch) {
    int index = LastUses.indexOf(touch.line);
    LastUses writes = usesOf(touch.line - index, touch.slot, true);
    writes.page.split |=
        (touch.written & ~writes.bytesOf(touch.region, index)) == 0 ? 0 : 1L << index;
  }

  private LastUses use(LineTouch touch, boolean write, long bytes) {
    int index = LastUses.indexOf(touch.line);
    LastUses uses = usesOf(touch.line - index, touch.slot, write);
    uses.add(index, ++time, touch.region, bytes);
    order.add(uses, index);
    if (write) {
      for (LastUses other = uses.page.writers; other != null; other = other.next) {
        if (other != uses && other.has(index)) {
          other.lose(index, bytes);
        }
      }
    }
    return uses;
  }

  private LastUses usesOf(long firstLine, int slot, boolean write) {
    int place = (int) (((firstLine * MIXER + (write ? ~slot : slot)) * MIXER) >>> -RECENT_BITS);
    LastUses uses = recent[place];
    if (uses == null || uses.firstLine != firstLine || uses.slot != slot || uses.isWrite != write) {
      Page page = pages.get(firstLine);
      LastUses known = page.usesBy(slot, write);
      uses = known != null ? known : page.join(slot, write);
      recent[place] = uses;
    }
    return uses;
  }
}
