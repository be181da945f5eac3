package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/**
 * What an access to watched bytes means. It is atomic, unless its instruction is known to be plain.
 * A flag orders the replay, and nothing else.
 */
public final class CellRules {
  public final CodeOrders orders;

  private final StepWriter steps;
  private final WatchedMemory watched;
  private final ReleaseSequences sequences;

  /** An access has a cell for each byte at most. */
  private final Cell[] touched = new Cell[AccessBits.MAX_SIZE];

  private int touchedCount;

  public CellRules(StepWriter steps, WatchedMemory watched, CodeOrders orders) {
    this.steps = steps;
    this.watched = watched;
    this.orders = orders;
    sequences = orders.sequences;
  }

  /**
   * Writes the steps before and after the access at {@link StepWriter#access}.
   *
   * @param word the access's, in the {@link BlockTable}
   * @param spinning whether it is a spin read
   */
  public void access(int thread, long address, long word, boolean spinning, SpinWait spin) {
    int bits = BlockTable.bits(word);
    long end = address + AccessBits.size(bits);
    long atomicBytes = collect(address, end, bits);
    if (touchedCount == 0) {
      if (AccessBits.size(bits) > Long.BYTES) {
        dataAccess(thread, address, bits);
      }
      return;
    }
    boolean write = AccessBits.isWrite(bits);
    boolean locked = (bits & AccessBits.LOCKED) != 0;
    InstructionFacts facts = orders.facts(BlockTable.instruction(word));
    MemoryOrder order = orders.orderOf(BlockTable.instruction(word), locked);
    if (order == MemoryOrder.PLAIN && touched[0].declared) {
      order = MemoryOrder.UNKNOWN;
    }
    if (atomicBytes != 0 && order != MemoryOrder.PLAIN && !(locked && write)) {
      steps.add(thread, Step.END_REGION);
    }
    for (int i = 0; i < touchedCount; i++) {
      Cell cell = touched[i];
      boolean firstLook = !write && spin.reads(cell);
      if (cell.atomic && !write) {
        sequences.load(thread, cell, order, locked);
      } else if (cell.atomic) {
        if (!locked && address <= cell.start && end >= cell.end) {
          sequences.beforeStore(thread, cell, order);
        }
      } else if (spinning && firstLook && cell.writer >= 0 && cell.writer != thread) {
        // In replay the waiter may come before the write that it saw, and then it spins.
        steps.add(thread, Step.EARLY_READ);
        steps.await(thread, cell.writer, cell.writerMark, Step.DEPENDENCE);
      }
    }
    // A runtime may reach a waiter's node through plain loads, which show no order.
    boolean runtimesOwn =
        facts.owner() == Owner.THREADING && write && !locked && facts.hints().isEmpty();
    if (atomicBytes != 0 && !runtimesOwn) {
      int atomic = order == MemoryOrder.PLAIN ? 0 : AccessBits.ATOMIC;
      int mixed = facts.owner() == Owner.PROGRAM ? AccessBits.MIXED : 0;
      steps.add(thread, Step.FLAGS, atomic | mixed, atomicBytes);
    }
    if (write) {
      steps.access++;
      for (int i = 0; i < touchedCount; i++) {
        afterWrite(thread, touched[i], order, spin);
      }
    }
  }

  /** An access that cannot be atomic, such as one of {@code memset}, but may cover an atomic. */
  public void dataAccess(int thread, long address, int bits) {
    if (AccessBits.isData(bits) && watched.hasUsedAtomic(address, AccessBits.size(bits))) {
      steps.add(thread, Step.FLAGS, AccessBits.MIXED, -1);
    }
  }

  /**
   * A futex wake releases its word, and a wait that was woken acquires it. After a store that is
   * known to be relaxed it releases nothing, as the waiter may see that store and never sleep.
   */
  public void futex(int thread, long word, boolean woken) {
    Cell cell = watched.cellAt(word, word + Futex.WORD_BYTES);
    if (cell != null && cell.atomic) {
      steps.add(thread, Step.END_REGION);
      if (woken) {
        sequences.load(thread, cell, MemoryOrder.ACQUIRE, false);
      } else if (cell.relaxedWriter != thread) {
        sequences.afterStore(thread, cell, MemoryOrder.RELEASE);
      }
    }
  }

  /** Lists the touched cells, and returns the mask of the access's atomic bytes. */
  private long collect(long address, long end, int bits) {
    touchedCount = 0;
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
        touched[touchedCount++] = cell;
      } else if (scalar || (cell.start == address && cell.end == end)) {
        touched[touchedCount++] = cell;
        atomicBytes |= (-1L >>> (Long.SIZE - (next - at))) << (at - address);
      }
      at = next;
    }
    return atomicBytes;
  }

  private void afterWrite(int thread, Cell cell, MemoryOrder order, SpinWait spin) {
    cell.writes++;
    spin.rewrites(cell);
    if (cell.atomic) {
      cell.relaxedWriter = order == MemoryOrder.RELAXED ? thread : -1;
      sequences.afterStore(thread, cell, order);
    } else {
      cell.writer = thread;
      cell.writerMark = steps.newMark(thread);
    }
  }
}
