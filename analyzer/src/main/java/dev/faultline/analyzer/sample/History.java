package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What caches and detectors keep of the past: the cached lines, and who last read and wrote each
 * line. The idea is that of "Accelerating Multiprocessor Simulation with a Memory Timestamp
 * Record", ISPASS 2005.
 */
final class History implements TouchLog.Listener {
  /** The uses of 64 consecutive lines. */
  static final class Page {
    final long firstLine;

    /** The slots that have read and written here. */
    @Nullable LastUses readers;

    @Nullable LastUses writers;

    private final IntObjectHashMap<LastUses> bySlot = new IntObjectHashMap<>(1);

    Page(long firstLine) {
      this.firstLine = firstLine;
    }

    @Nullable LastUses usesBy(int slot, boolean write) {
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

  private static final int RECENT_BITS = 13;
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  /** For each size that some model's have. The last ones feed the shared cache. */
  final RoughCaches[] caches;

  final SharedLines shared;

  /** Enough lines to fill the shared cache. */
  final SharedLines.Latest recalled;

  /** The lines that have entered a private cache, or left it during a region that used them. */
  final LatestLines moved = new LatestLines();

  /** Those, and the lines that a region found there from an earlier one, or ended with. */
  final LatestLines movedOrRenewed = new LatestLines();

  private final PageTable<Page> pages = new PageTable<>(LastUses.SHIFT, Page::new);

  /** Those that were last wanted, by a hash. */
  private final @Nullable LastUses[] recent = new LastUses[1 << RECENT_BITS];

  private IntArrayList openRegions = new IntArrayList();
  private long time;

  History(int[] privateLines, int sharedLines) {
    shared = new SharedLines(sharedLines);
    caches = new RoughCaches[privateLines.length];
    Arrays.setAll(caches, size -> new RoughCaches(privateLines[size], shared));
    recalled = shared.latest(CacheSizes.enoughToFill(sharedLines));
  }

  /** Says where it will next be asked. The reads of regions that end before then leave no trace. */
  void aimAt(Boundary boundary) {
    openRegions = boundary.regions();
  }

  Page pageOf(long line) {
    return pages.get(line);
  }

  @Override
  public void add(LineTouch touch) {
    int index = LastUses.indexOf(touch.line);
    if (touch.read != 0 && mayBeOpenAtSample(touch)) {
      LastUses reads = usesOf(touch.line - index, touch.slot, false);
      LastUses writes = reads.partner;
      // A region's read of its own write leaves no history.
      long own = writes == null ? 0 : writes.bytesOf(touch.region, index);
      reads.add(index, ++time, touch.region, touch.read & ~own);
    }
    if (touch.written != 0) {
      write(touch, index);
    }
    for (RoughCaches ofOneSize : caches) {
      ofOneSize.add(touch);
    }
    shared.add(touch);
    noteMoves(touch);
  }

  @Override
  public void forget(long firstLine, long lines) {
    shared.forget(firstLine, lines);
  }

  private boolean mayBeOpenAtSample(LineTouch touch) {
    return touch.slot >= openRegions.size() || touch.region >= openRegions.get(touch.slot);
  }

  private void write(LineTouch touch, int index) {
    LastUses writes = usesOf(touch.line - index, touch.slot, true);
    touch.writesAnew = (touch.written & ~writes.bytesOf(touch.region, index)) != 0;
    writes.add(index, ++time, touch.region, touch.written);
    for (LastUses other = writes.page.writers; other != null; other = other.next) {
      if (other != writes && other.has(index)) {
        other.lose(index, touch.written);
      }
    }
  }

  private void noteMoves(LineTouch touch) {
    for (int i = 0; i < touch.committed.size(); i++) {
      movedOrRenewed.add(touch.committed.get(i));
    }
    for (int i = 0; i < touch.spilled.size(); i++) {
      moved.add(touch.spilled.get(i));
      movedOrRenewed.add(touch.spilled.get(i));
    }
    if (touch.outcome != Outcome.HIT && (touch.line & Skim.NOT_DATA) == 0) {
      movedOrRenewed.add(touch.line);
      if (touch.outcome != Outcome.RENEWED) {
        moved.add(touch.line);
      }
    }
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
