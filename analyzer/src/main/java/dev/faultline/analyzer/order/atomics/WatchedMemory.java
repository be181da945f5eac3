package dev.faultline.analyzer.order.atomics;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.survey.AtomicEvidence;
import dev.faultline.analyzer.order.survey.Watch;
import dev.faultline.analyzer.order.survey.WatchLog;
import dev.faultline.analyzer.plan.AccessGroups;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.address.ByteSieves;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.event.Chunk;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The bytes that are atomic, or flags, at one moment of a walk. */
public final class WatchedMemory implements AtomicEvidence.Listener {

  private static final int LINE_SHIFT = 6;
  private static final int LINES = 1 << 15;

  private final Ordering ordering;
  private final PriorityQueue<WatchLog.Run> coming;
  private final PriorityQueue<Watch> ending =
      new PriorityQueue<>(
          Comparator.<Watch>comparingLong(watch -> watch.until)
              .thenComparingLong(watch -> watch.address));

  private final LongObjectHashMap<Cell> cellOfByte = new LongObjectHashMap<>();

  /** Globals that are atomic by type or by rule. Their cells appear as they are accessed. */
  private final RangeMap<FileFacts.Symbol> declared = new RangeMap<>();

  /** By the low bits of a line: its watches, and the bytes that have had one since it had none. */
  private final int[] watchesInLine = new int[LINES];

  private final long[] bytesInLine = new long[LINES];

  private int active;
  private long nextChange;

  /** Takes the watches that a survey has found in advance, if there was one. */
  public WatchedMemory(PriorityQueue<WatchLog.Run> coming, Ordering ordering) {
    this.coming = coming;
    this.ordering = ordering;
  }

  /** Adds a global that is atomic by type or by rule. */
  public void declare(FileFacts.Symbol global, boolean isRuntimesOwn) {
    declared.put(global.address(), global.address() + global.size(), global);
    count(global.address(), global.size(), 1);
    // Every block of the runtimes is examined anyway, and all C++ programs have these.
    active -= isRuntimesOwn ? 1 : 0;
  }

  /** From now on, {@link #skip} stops at the blocks that touch these bytes. */
  public void drawAttention(long address, long size) {
    count(address, size, 1);
  }

  /** Whether nothing that the program uses is watched from now until then. */
  public boolean isEmptyUntil(long time) {
    return active == 0 && nextChange > time;
  }

  public boolean mayContain(long address, int size) {
    return ByteSieves.sift(bytesInLine, address, -1L >>> -size) != 0;
  }

  /** The time up to which no surveyed watch begins or ends. */
  public long nextChange() {
    return nextChange;
  }

  /** The first place from {@code from} on whose block has a feature or may touch a watch. */
  public int skip(BlockTable table, Chunk chunk, int from, int end, int firstBase, int wanted) {
    int[] first = table.groups.first;
    long[] words = table.groups.words.buffer;

    long[] bases = chunk.bases;
    int base = firstBase;
    for (int place = from; place < end; place++) {
      int block = chunk.blocks[place];
      long met = table.features[block] & wanted;
      for (int at = first[block], to = first[block + 1]; at != to; at += AccessGroups.WORDS) {
        long address = AccessGroups.address(words, at, bases, base);
        long touched = words[at + AccessGroups.TOUCHED];
        met |= ByteSieves.sift(bytesInLine, address, touched);
      }
      if (met != 0) {
        return place;
      }
      base += table.baseCount[block];
    }
    return end;
  }

  /**
   * Whether some of the 64 bytes from an address are an atomic, or a flag that is written. To read
   * a flag means nothing outside a spin-wait.
   */
  public boolean minds(long address, long touched, long written) {
    long rest = ByteSieves.sift(bytesInLine, address, touched) == 0 ? 0 : touched;
    for (; rest != 0; rest &= rest - 1) {
      long at = address + Long.numberOfTrailingZeros(rest);
      if (mayContain(at, 1)) {
        Cell cell = cellOfByte.get(at);
        if ((cell != null && (cell.atomic || (written & Long.lowestOneBit(rest)) != 0))
            || declared.get(at) != null) {
          return true;
        }
      }
    }
    return false;
  }

  public void advanceTo(long time) {
    while (nextChange <= time) {
      long nextEnd = ending.isEmpty() ? Long.MAX_VALUE : ending.element().until;
      long nextStart = coming.isEmpty() ? Long.MAX_VALUE : coming.element().from();
      nextChange = Math.min(nextEnd, nextStart);
      if (nextChange > time) {
        return;
      }
      if (nextEnd <= nextStart) {
        end(ending.remove());
      } else {
        begin(WatchLog.takeFirst(coming));
      }
    }
  }

  public @Nullable Cell knownCellAt(long address) {
    return cellOfByte.get(address);
  }

  /** Whether an access meets an atomic that has been accessed. */
  boolean hasUsedAtomic(long address, int size) {
    boolean near = mayContain(address, size);
    for (long at = address; near && at < address + size; at++) {
      Cell cell = cellOfByte.get(at);
      if (cell != null && cell.object != null) {
        return true;
      }
    }
    return false;
  }

  /** The cell of a byte, for an access that ends at {@code accessEnd}. */
  @Nullable Cell cellAt(long address, long accessEnd) {
    Cell cell = cellOfByte.get(address);
    if (cell != null && cell.atomic) {
      return cell;
    }
    FileFacts.Symbol global = declared.get(address);
    if (global != null) {
      cover(address, Math.min(accessEnd, global.address() + global.size()), true);
      return cellOfByte.get(address);
    }
    return cell;
  }

  @Override
  public void begin(Watch watch) {
    cover(watch.address, watch.address + watch.size, watch.atomic);
    count(watch.address, watch.size, 1);
    if (watch.until != Long.MAX_VALUE) {
      ending.add(watch);
    }
  }

  @Override
  public void end(Watch watch) {
    count(watch.address, watch.size, -1);
    for (long at = watch.address; at < watch.address + watch.size; at++) {
      Cell cell = cellOfByte.remove(at);
      if (cell != null) {
        cell.retire(ordering);
      }
    }
  }

  /** Bytes without a cell join the cell of the byte before them, or else get a new one. */
  private void cover(long start, long end, boolean atomic) {
    Cell previous = null;
    for (long at = start; at < end; at++) {
      Cell cell = cellOfByte.get(at);
      if (cell == null || (atomic && !cell.atomic)) {
        // A flag's cell is never widened into an atomic, nor an atomic's into a flag.
        cell = previous != null && previous.atomic == atomic ? previous : new Cell(at, at);
        cell.atomic = atomic;
        cell.declared = declared.get(at) != null;
        cell.end = at + 1;
        cellOfByte.put(at, cell);
      }
      previous = cell;
    }
  }

  private void count(long address, long size, int change) {
    active += change;

    for (long line = address >> LINE_SHIFT,
            end = Math.min((address + size - 1) >> LINE_SHIFT, line + LINES - 1);
        line <= end;
        line++) {
      long bytes = -1L << Math.max(0, address - (line << LINE_SHIFT));
      bytes &= -1L >>> Math.max(0, ((line + 1) << LINE_SHIFT) - address - size);
      int slot = (int) line & (LINES - 1);
      watchesInLine[slot] += change;
      bytesInLine[slot] =
          watchesInLine[slot] == 0
              ? 0
              : bytesInLine[slot] | (size >> LINE_SHIFT >= LINES - 1 ? -1 : bytes);
    }
  }
}
