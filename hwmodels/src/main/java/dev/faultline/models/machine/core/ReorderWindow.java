package dev.faultline.models.machine.core;

/**
 * The reorder buffer, reduced to the instructions that will fill it.
 *
 * <p>An instruction's lag is how much later it passes a stage than on a core that never stalls.
 * Lags only grow. One that retires late makes the instruction a window further on dispatch late,
 * and only those are queued here, so a run of hits costs nothing.
 */
final class ReorderWindow {
  private final int size;
  private final long[] instructions;
  private final long[] lags;
  private final int mask;
  private int head;
  private int tail;

  /** The next instruction that has to wait for room. */
  long nextBlocked = Long.MAX_VALUE;

  ReorderWindow(int size) {
    this.size = size;
    instructions = new long[2 * Integer.highestOneBit(size + 1)];
    lags = new long[instructions.length];
    mask = instructions.length - 1;
  }

  /** Holds back the instruction that needs this one's entry, to the given dispatch lag. */
  void hold(long instruction, long dispatchLag) {
    long blocked = instruction + size;
    if (head == tail) {
      nextBlocked = blocked;
    } else if (instructions[(tail - 1) & mask] == blocked) {
      tail--;
    }
    instructions[tail & mask] = blocked;
    lags[tail++ & mask] = dispatchLag;
  }

  /** The dispatch lag of an instruction at or past {@link #nextBlocked}. */
  long admit(long instruction) {
    long lag;
    do {
      lag = lags[head++ & mask];
      nextBlocked = head == tail ? Long.MAX_VALUE : instructions[head & mask];
    } while (nextBlocked <= instruction);
    return lag;
  }

  void clear() {
    head = tail;
    nextBlocked = Long.MAX_VALUE;
  }
}
