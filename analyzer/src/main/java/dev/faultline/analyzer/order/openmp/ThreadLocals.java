package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.trace.event.UnitMemory;

/** Finds each thread's static thread-local storage, which ends at its thread pointer. */
final class ThreadLocals {

  private static final long ARCH_PRCTL = 158;
  private static final long ARCH_SET_FS = 0x1002;
  private static final long MAX_BYTES = 1L << 30;

  private final RecordedWalk walk;
  private final Lifetimes lifetimes;
  private final long[] threadPointers;

  /** The same for all threads. A new thread's stack begins just below it. */
  private long bytes;

  ThreadLocals(RecordedWalk walk, Lifetimes lifetimes) {
    this.lifetimes = lifetimes;
    this.walk = walk;
    threadPointers = new long[walk.threadCount()];
  }

  void follow(Cursor cursor) {
    switch (cursor.eventType()) {
      case START -> threadPointers[cursor.thread] = cursor.argument(2);
      case CREATE -> {
        int child = walk.threadNumber(cursor.argument(0));
        long gap = child < 0 ? 0 : cursor.argument(3) - lifetimes.framesEnd(child);
        if (gap > 0 && gap < MAX_BYTES) {
          bytes = gap;
        }
      }
      case SYSCALL -> {
        if (cursor.argument(0) == ARCH_PRCTL && cursor.argument(1) == ARCH_SET_FS) {
          threadPointers[cursor.thread] = cursor.argument(2);
        }
      }
      default -> {}
    }
  }

  void announce(ThreadUnits units) {
    long end = threadPointers[units.thread];
    units.memory(UnitMemory.THREAD_LOCALS, Math.max(0, end - bytes), end);
  }
}
