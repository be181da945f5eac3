package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntObjectHashMap;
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

    /** For a {@link Recall}: its lines that the shared cache has, and the dirty ones. */
    long cached;

    long dirty;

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

    @Nullable LastUses usesBy(int slot, boolean write) {
      return bySlot.get(write ? ~slot : slot);
    }

    private LastUses join(int slot, boolean write) {
      LastUses uses = new LastUses(this, slot, write, write ? writers : readers);
      writers = write ? uses : writers;
      readers = write ? readers : uses;
      bySlot.put(write ? ~slot : slot, uses);
      return uses;
    }
  }

  final UseOrder order;
  private final PageTable<Page> pages = new PageTable<>(LastUses.SHIFT, Page::new);
  private long stamp;

  History(UseOrder order) {
    this.order = order;
  }

  Page pageOf(long line) {
    return pages.get(line);
  }

  void add(LineTouch touch) {
    if (touch.readAt != 0) {
      LastUses reads = use(touch, false, touch.readAt, touch.read);
      LastUses writes = reads.page.usesBy(touch.slot, true);
      int index = LastUses.indexOf(touch.line);
      // A region's read of its own write leaves no history.
      reads.dropFromRegion(index, writes == null ? 0 : writes.bytesOf(touch.region, index));
    }
    if (touch.written != 0) {
      use(touch, true, touch.writtenAt, touch.written);
    }
  }

  private LastUses use(LineTouch touch, boolean write, long time, long bytes) {
    Page page = pages.get(touch.line);
    int index = LastUses.indexOf(touch.line);
    LastUses known = page.usesBy(touch.slot, write);
    LastUses uses = known != null ? known : page.join(touch.slot, write);
    uses.add(index, ++stamp, time, touch.region, bytes);
    order.add(uses, index);
    if (write) {
      for (LastUses other = page.writers; other != null; other = other.next) {
        if (other != uses && other.has(index)) {
          uses.overwrite(other, index);
        }
      }
    }
    return uses;
  }
}
