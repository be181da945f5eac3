package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Finds the iterations of one thread's spin-wait that repeat an earlier one: the same blocks, on
 * the same addresses, with no other thread's write to what they read. How many of those there are
 * is an accident of the recording, so replay leaves them out. A try-lock that fails counts as a
 * spin read.
 */
public final class SpinWait {
  private static final int MAX_BLOCKS = 64;

  private final long[] history = new long[MAX_BLOCKS];
  private int length;
  private final ArrayList<Cell> cells = new ArrayList<>();
  private long expectedWrites;

  // While idle: the cycle is the history from its start, and this entry must come next.
  private int cycleStart = -1;
  private int expected;

  /** The latest try that failed in this wait, and whether no block has run since. */
  private @Nullable Call failedTry;

  private boolean justFailed;

  /** Whether the thread has made a spin read and no progress since. */
  public boolean isWaiting() {
    return length > 0 || justFailed;
  }

  public boolean isIdle() {
    return cycleStart >= 0;
  }

  /**
   * Follows a block, and returns whether it is idle.
   *
   * @param print stands for the block and its addresses
   */
  public boolean repeats(long print, boolean hasSpinRead) {
    boolean tests = hasSpinRead || justFailed;
    justFailed = false;
    if (isIdle()) {
      if (history[expected] == print) {
        expected = expected + 1 == length ? cycleStart : expected + 1;
        return true;
      }
      stop();
    }
    for (int i = 0; tests && i < length; i++) {
      if (history[i] == print) {
        cycleStart = i;
        expected = i;
        return repeats(print, true);
      }
    }
    if (length == MAX_BLOCKS) {
      stop();
    }
    if (tests || isWaiting()) {
      history[length++] = print;
    }
    return false;
  }

  public void failed(Call attempt) {
    failedTry = attempt;
    justFailed = true;
  }

  /** Whether a call tries again what has failed. */
  public boolean retries(Hook hook, long object) {
    return failedTry != null && failedTry.hook() == hook && failedTry.first() == object;
  }

  /** Notes a cell that the wait depends on, and returns whether it is new to this wait. */
  boolean reads(Cell cell) {
    if (!isWaiting() || cells.contains(cell)) {
      return false;
    }
    cells.add(cell);
    expectedWrites += cell.writes;
    return true;
  }

  /** A failed test-and-set writes, but changes nothing. */
  void rewrites(Cell cell) {
    if (isWaiting() && cells.contains(cell)) {
      expectedWrites++;
    }
  }

  /** Other threads have run, and may have ended the wait. */
  public void resume() {
    long writes = 0;
    for (int i = 0; i < cells.size(); i++) {
      writes += cells.get(i).writes;
    }
    if (isWaiting() && writes != expectedWrites) {
      stop();
    }
  }

  public void stop() {
    if (!isWaiting() && failedTry == null) {
      return;
    }
    length = 0;
    cycleStart = -1;
    failedTry = null;
    justFailed = false;
    cells.clear();
    expectedWrites = 0;
  }
}
