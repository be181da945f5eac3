package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an access to watched bytes means. A binary does not show memory orders, so every atomic load
 * acquires and every atomic store releases. A flag orders the replay, and nothing else.
 */
public final class CellRules {
  private final StepWriter steps;
  private final Ordering ordering;
  private final WatchedMemory watched;
  private final List<Cell> touched = new ArrayList<>();

  public CellRules(StepWriter steps, Ordering ordering, WatchedMemory watched) {
    this.steps = steps;
    this.ordering = ordering;
    this.watched = watched;
  }

  /**
   * Writes the steps before and after the access at {@link StepWriter#access}.
   *
   * @param spinning whether it is a spin read
   */
  public void access(int thread, long address, int bits, boolean spinning, SpinWait spin) {
    long end = address + AccessBits.size(bits);
    long atomicBytes = collect(address, end, bits);
    if (touched.isEmpty()) {
      return;
    }
    boolean write = AccessBits.isWrite(bits);
    boolean locked = (bits & AccessBits.LOCKED) != 0;
    if (atomicBytes != 0 && !(locked && write)) {
      steps.add(thread, Step.END_REGION);
    }
    for (Cell cell : touched) {
      boolean firstLook = !write && spin.reads(cell);
      if (cell.atomic) {
        beforeAtomic(thread, cell, write, locked, address <= cell.start && end >= cell.end);
      } else if (spinning && firstLook && cell.writer >= 0 && cell.writer != thread) {
        // In replay the waiter may come before the write that it saw, and then it spins.
        steps.add(thread, Step.EARLY_READ);
        steps.await(thread, cell.writer, cell.writerMark, Step.DEPENDENCE);
      }
    }
    if (atomicBytes != 0) {
      steps.add(thread, Step.FLAGS, AccessBits.ATOMIC, atomicBytes);
    }
    if (write) {
      steps.access++;
      touched.forEach(cell -> afterWrite(thread, cell, spin));
    }
  }

  /** A futex wake releases its word, and a wait that was woken acquires it. */
  public void futex(int thread, long word, boolean woken) {
    Cell cell = watched.cellAt(word, word + Futex.WORD_BYTES);
    if (cell != null && cell.atomic) {
      steps.add(thread, Step.END_REGION);
      if (woken) {
        ordering.acquire(thread, objectOf(thread, cell));
      } else {
        ordering.release(thread, objectOf(thread, cell));
      }
    }
  }

  /** Lists the touched cells, and returns the mask of the access's atomic bytes. */
  private long collect(long address, long end, int bits) {
    touched.clear();
    boolean scalar = end - address <= Long.BYTES || (bits & AccessBits.LOCKED) != 0;
    long atomicBytes = 0;
    for (long at = address; at < end; ) {
      @Nullable Cell cell = scalar ? watched.cellAt(at, end) : watched.knownCellAt(at);
      if (cell == null) {
        at++;
        continue;
      }
      long next = Math.max(at + 1, Math.min(cell.end, end));
      // A wider access, such as a constructor's, is data unless the atomic is that wide itself.
      if (!cell.atomic) {
        touched.add(cell);
      } else if (scalar || (cell.start == address && cell.end == end)) {
        touched.add(cell);
        atomicBytes |= (-1L >>> (Long.SIZE - (next - at))) << (at - address);
      }
      at = next;
    }
    return atomicBytes;
  }

  private void beforeAtomic(int thread, Cell cell, boolean write, boolean locked, boolean whole) {
    SyncObject object = objectOf(thread, cell);
    if (!write && locked) {
      ordering.exclusively(thread, object, Step.DEPENDENCE, Step.ACQUIRE, 0);
    } else if (!write) {
      ordering.acquire(thread, object);
    } else if (!locked && whole) {
      // A later load reads this store, and learns nothing from those before it.
      ordering.reset(thread, object);
    }
  }

  private void afterWrite(int thread, Cell cell, SpinWait spin) {
    cell.writes++;
    spin.rewrites(cell);
    if (cell.atomic) {
      ordering.release(thread, objectOf(thread, cell));
    } else {
      cell.writer = thread;
      cell.writerMark = steps.newMark(thread);
    }
  }

  private SyncObject objectOf(int thread, Cell cell) {
    if (cell.object == null) {
      cell.object = ordering.create(thread);
    }
    return cell.object;
  }
}
