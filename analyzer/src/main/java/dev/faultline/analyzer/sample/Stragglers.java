package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntLongHashMap;
import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;

/**
 * A sample lasts until its slowest thread is through, though in the whole run the others might go
 * on, and that thread catch up later. This finds how much of such waiting is needless: it times the
 * run with rough delays, once as it is and once with all threads lined up at each cut.
 */
final class Stragglers {
  /** A straggler with time to spare may cost less than the average thread. */
  private static final double MOST_NEEDLESS = 1.5;

  /** How far each thread is behind its logical clock, under one of the two timings. */
  private static final class Lags {
    final long[] ofThread;
    final IntLongHashMap releasedAt = new IntLongHashMap();

    Lags(int threads) {
      ofThread = new long[threads];
    }

    long timeOf(ModelThread thread) {
      return thread.clock() + ofThread[thread.id()];
    }
  }

  private final Lags whole;
  private final Lags linedUp;
  private final List<Lags> both;
  private final IntObjectHashMap<ModelThread> live = new IntObjectHashMap<>();

  // For each thread: the cycles that it has waited in logical time, and for whom it last did.
  private final long[] waited;
  private final int[] awaited;

  private long logicalEnd;
  private long wholeEnd;
  private long linedUpEnd;
  private double allWaits;
  private long lagAtCut;

  Stragglers(int threads) {
    whole = new Lags(threads);
    linedUp = new Lags(threads);
    both = List.of(whole, linedUp);
    waited = new long[threads];
    awaited = new int[threads];
    Arrays.setAll(awaited, thread -> thread);
  }

  /**
   * The share of the average thread's wait for the slowest, at the end of a piece, that is
   * needless.
   */
  double needlessShare() {
    return Math.max(
        0, Math.min(MOST_NEEDLESS, Measurements.ratio((double) (linedUpEnd - wholeEnd), allWaits)));
  }

  void delay(ModelThread thread, long cycles) {
    int id = thread.id();
    long wait = thread.clock() - thread.instructions() - waited[id];
    waited[id] += wait;
    for (int i = 0; i < both.size(); i++) {
      long[] lags = both.get(i).ofThread;
      lags[id] = cycles + (wait == 0 ? lags[id] : Math.max(lags[id] - wait, lags[awaited[id]]));
    }
  }

  void awaiting(ModelThread thread) {
    delay(thread, 0);
    awaited[thread.id()] = Objects.requireNonNull(thread.awaited()).id();
  }

  void release(ModelThread thread, int object) {
    delay(thread, 0);
    for (int i = 0; i < both.size(); i++) {
      Lags lags = both.get(i);
      lags.releasedAt.put(object, Math.max(lags.releasedAt.get(object), lags.timeOf(thread)));
    }
  }

  void acquire(ModelThread thread, int object) {
    delay(thread, 0);
    for (int i = 0; i < both.size(); i++) {
      Lags lags = both.get(i);
      lags.ofThread[thread.id()] += Math.max(0, lags.releasedAt.get(object) - lags.timeOf(thread));
    }
  }

  void reset(int object) {
    whole.releasedAt.remove(object);
    linedUp.releasedAt.remove(object);
  }

  void fork(ModelThread parent, int child) {
    delay(parent, 0);
    both.forEach(lags -> lags.ofThread[child] = lags.ofThread[parent.id()]);
  }

  void started(ModelThread thread) {
    live.put(thread.id(), thread);
  }

  void ended(ModelThread thread) {
    release(thread, ~thread.id());
    live.remove(thread.id());
    logicalEnd = Math.max(logicalEnd, thread.clock());
    wholeEnd = Math.max(wholeEnd, whole.timeOf(thread));
    linedUpEnd = Math.max(linedUpEnd, linedUp.timeOf(thread));
  }

  void join(ModelThread thread, int child) {
    acquire(thread, ~child);
  }

  /** Lines the threads up, and gives the delay since that was last done. */
  long cut() {
    LongSummaryStatistics running = new LongSummaryStatistics();
    for (var thread : live.values()) {
      if (thread.value.awaited() == null) {
        delay(thread.value, 0);
        running.accept(linedUp.ofThread[thread.value.id()]);
      }
    }
    if (running.getCount() == 0) {
      return Math.max(0, linedUpEnd - logicalEnd - lagAtCut);
    }
    allWaits += (double) running.getMax() - running.getAverage();
    for (var thread : live.keys()) {
      linedUp.ofThread[thread.value] = running.getMax();
    }
    long delay = running.getMax() - lagAtCut;
    lagAtCut = running.getMax();
    return Math.max(0, delay);
  }
}
