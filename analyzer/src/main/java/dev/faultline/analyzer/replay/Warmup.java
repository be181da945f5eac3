package dev.faultline.analyzer.replay;

import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;

/** Counts the instructions of all threads until the models are to start counting. */
final class Warmup {
  static final long UNTIL_ENDED = Long.MAX_VALUE / 2;

  final long length;

  private final long[] counted;
  private long total;
  private boolean over;

  Warmup(long length, int threads) {
    this.length = length;
    over = length == 0;
    counted = new long[over ? 0 : threads];
  }

  boolean isOver() {
    return over;
  }

  /** Counts what the thread has run since it was last counted. */
  void count(ReplayThread thread) {
    if (!over) {
      total += thread.instructions - counted[thread.id()];
      counted[thread.id()] = thread.instructions;
    }
  }

  /** Ends the warm-up if the thread has run what was left of it. */
  void follow(ReplayThread thread, Scheme model) {
    count(thread);
    if (!over && total >= length) {
      end(model, thread.clock());
    }
  }

  /** Cuts a run of a followed thread's accesses short where the warm-up ends. */
  int cut(ReplayThread thread, int from, int to) {
    if (over || length == UNTIL_ENDED) {
      return to;
    }
    long last = thread.instructions + length - total;
    int end = from + 1;
    while (end < to && thread.window.instructions[end] < last) {
      end++;
    }
    return end;
  }

  void end(Scheme model, long cycle) {
    if (!over && model instanceof WarmsUp counting) {
      counting.restartCounts(cycle, total);
    }
    over = true;
  }
}
