package dev.faultline.analyzer.dataflow;

import dev.faultline.trace.event.LoadDependences;
import dev.faultline.trace.x86.Registers;
import org.jspecify.annotations.Nullable;

/**
 * Times each instruction on an out-of-order core whose accesses all hit. What it loses is then due
 * to arithmetic and to mispredicted branches alone. Times are in its issue slots.
 */
final class ReferenceCore {
  static final int WINDOW = 128;

  /** From a mispredicted branch's result to the dispatch of the right instruction. */
  private static final int REFILL_CYCLES = 12;

  private static final int WIDTH = LoadDependences.SLOTS_PER_CYCLE;
  private static final int WORDS = 256;

  private final BranchPredictor predictor = new BranchPredictor();
  private final long[] registerReady = new long[Registers.COUNT];
  private final long[] retired = new long[WINDOW];

  // The latest stores by the low bits of their addresses, and when they have their values.
  private final long[] storedAddress = new long[WORDS];
  private final long[] storedReady = new long[WORDS];

  private @Nullable Operation last;
  private long lastReady;
  private long dispatched;
  private long lastRetired;
  private int position;

  /** Forgets the latest branch, since the next block does not follow it. */
  void skip() {
    last = null;
  }

  /**
   * Runs a block, and gives the slots in which nothing could be dispatched.
   *
   * @param addresses those of its accesses, by the low bits of their places
   */
  int run(BlockFlow block, long[] addresses) {
    long before = dispatched;
    if (last != null && predictor.mispredicts(last, block.firstPc())) {
      dispatched = Math.max(dispatched, lastReady + REFILL_CYCLES * WIDTH - 1);
    }
    Operation[] operations = block.operations();
    for (Operation operation : operations) {
      execute(operation, addresses);
    }
    return (int) (dispatched - before - operations.length);
  }

  private void execute(Operation operation, long[] addresses) {
    dispatched = Math.max(dispatched + 1, retired[position]);
    long start = dispatched;
    for (long rest = operation.use().address() | operation.use().sources();
        rest != 0;
        rest &= rest - 1) {
      start = Math.max(start, registerReady[Long.numberOfTrailingZeros(rest)]);
    }
    if (operation.load() != Operation.NONE) {
      long address = addresses[operation.load() & (addresses.length - 1)];
      start =
          Math.max(start, storedAddress[word(address)] == address ? storedReady[word(address)] : 0);
    }
    lastReady = start + (long) operation.cycles() * WIDTH;
    for (long rest = operation.use().destinations(); rest != 0; rest &= rest - 1) {
      registerReady[Long.numberOfTrailingZeros(rest)] = lastReady;
    }
    if (operation.store() != Operation.NONE) {
      long address = addresses[operation.store() & (addresses.length - 1)];
      storedAddress[word(address)] = address;
      storedReady[word(address)] = lastReady;
    }
    lastRetired = Math.max(lastRetired + 1, lastReady);
    retired[position] = lastRetired;
    position = (position + 1) & (WINDOW - 1);
    last = operation;
  }

  private static int word(long address) {
    return (int) (address >>> 2) & (WORDS - 1);
  }
}
