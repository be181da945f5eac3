package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A sample lasts until its slowest core is through, though in the whole run the others might go on,
 * and that one catch up later. This finds how much of such waiting is needless: it times the run
 * with rough delays, once as it is and once with all threads lined up at each cut.
 *
 * <p>Delays would change the order in which threads take turns on a core. So the run as it is gets
 * the mean of two times: with cores that never idle while they have work, and with the same order.
 */
final class Stragglers {
  /** A straggler with time to spare may cost less than the average core. */
  private static final double MOST_NEEDLESS = 1.5;

  private static final int NOBODY = -1;

  /** The shares of needless waiting, without and with look-ups of spilled bits in memory. */
  record Needless(double usually, double withLookUps) {}

  /** How far each thread is behind its logical clock, under one timing. */
  private final class Lags {
    final boolean paysLookUps;
    final long[] ofThread = new long[waited.length];

    /** The delays that a core has yet to make up for. It runs another thread while one waits. */
    final long[] ofCore = new long[waited.length];

    /** When the last thread ended. */
    long end;

    Lags(boolean paysLookUps) {
      this.paysLookUps = paysLookUps;
    }

    long timeOf(ModelThread thread) {
      return thread.clock() + ofThread[thread.id()];
    }

    void holdUntil(ModelThread thread, long time) {
      ofThread[thread.id()] += Math.max(0, time - timeOf(thread));
    }
  }

  /** The three timings with one kind of delays. */
  private final class Comparison {
    final Lags whole;
    final Lags wholeInOrder;
    final Lags linedUp;
    double allWaits;
    long lagAtCut;

    Comparison(boolean paysLookUps) {
      whole = new Lags(paysLookUps);
      wholeInOrder = new Lags(paysLookUps);
      linedUp = new Lags(paysLookUps);
    }

    /** That of the average core's wait for the slowest, at the end of a piece. */
    double needlessShare() {
      double needless = (double) linedUp.end - (double) (whole.end + wholeInOrder.end) / 2;
      return Math.max(0, Math.min(MOST_NEEDLESS, Measurements.ratio(needless, allWaits)));
    }

    long lineUp(List<ModelThread> running) {
      if (running.isEmpty()) {
        return Math.max(0, linedUp.end - logicalEnd - lagAtCut);
      }
      Map<Integer, Long> byCore = new HashMap<>();
      running.forEach(
          thread -> byCore.merge(thread.core(), linedUp.ofThread[thread.id()], Math::max));
      LongSummaryStatistics lags =
          byCore.values().stream().mapToLong(lag -> lag).summaryStatistics();
      allWaits += (double) lags.getMax() - lags.getAverage();
      for (var thread : live.keys()) {
        linedUp.ofThread[thread.value] = lags.getMax();
      }
      byCore.keySet().forEach(core -> linedUp.ofCore[core] = lags.getMax());
      long delay = lags.getMax() - lagAtCut;
      lagAtCut = lags.getMax();
      return Math.max(0, delay);
    }
  }

  private final Comparison usual;
  private final Comparison withLookUps;
  private final Lags[] timings;
  private final IntObjectHashMap<ModelThread> live = new IntObjectHashMap<>();

  /** For each object, its latest release under each timing. */
  private final IntObjectHashMap<long[]> releasedAt = new IntObjectHashMap<>();

  // For each thread: the cycles that it has waited in logical time, for whom it waits now, and its
  // instructions when it was last seen.
  private final long[] waited;
  private final int[] awaited;
  private final long[] seenAt;

  /** For each core, the latest clock that was seen on it. */
  private final long[] coreClocks;

  private long logicalEnd;

  Stragglers(int threads) {
    waited = new long[threads];
    seenAt = new long[threads];
    coreClocks = new long[threads];
    awaited = new int[threads];
    Arrays.fill(awaited, NOBODY);
    usual = new Comparison(false);
    withLookUps = new Comparison(true);
    timings =
        Stream.of(usual, withLookUps)
            .flatMap(own -> Stream.of(own.whole, own.wholeInOrder, own.linedUp))
            .toArray(Lags[]::new);
  }

  Needless needless() {
    return new Needless(usual.needlessShare(), withLookUps.needlessShare());
  }

  void delay(ModelThread thread, long cycles, long lookUpCycles) {
    int id = thread.id();
    int core = thread.core();
    long wait = thread.clock() - thread.instructions() - waited[id];
    long idle =
        Math.max(0, thread.clock() - coreClocks[core] - (thread.instructions() - seenAt[id]));
    waited[id] += wait;
    coreClocks[core] = Math.max(coreClocks[core], thread.clock());
    seenAt[id] = thread.instructions();
    for (Lags lags : timings) {
      long own = lags.ofThread[id];
      // A wait for a core is no slack, for it would last as long if the thread came later.
      if (wait > 0 && awaited[id] != NOBODY) {
        own = Math.max(own - wait, lags.ofThread[awaited[id]]);
      }
      long backlog = Math.max(0, lags.ofCore[core] - idle);
      long added = cycles + (lags.paysLookUps ? lookUpCycles : 0);
      lags.ofThread[id] = added + Math.max(own, backlog);
      lags.ofCore[core] = added + backlog;
    }
    awaited[id] = wait == 0 ? awaited[id] : NOBODY;
  }

  void awaiting(ModelThread thread) {
    catchUp(thread);
    awaited[thread.id()] = Objects.requireNonNull(thread.awaited()).id();
  }

  void contextSwitch(ModelThread out, ModelThread in) {
    catchUp(in);
    usual.wholeInOrder.holdUntil(in, usual.wholeInOrder.timeOf(out));
    withLookUps.wholeInOrder.holdUntil(in, withLookUps.wholeInOrder.timeOf(out));
  }

  void release(ModelThread thread, int object) {
    catchUp(thread);
    long[] times = releasedAt.get(object);
    if (times == null) {
      times = new long[timings.length];
      releasedAt.put(object, times);
    }
    for (int i = 0; i < timings.length; i++) {
      times[i] = Math.max(times[i], timings[i].timeOf(thread));
    }
  }

  void acquire(ModelThread thread, int object) {
    catchUp(thread);
    long[] times = releasedAt.get(object);
    for (int i = 0; times != null && i < timings.length; i++) {
      timings[i].holdUntil(thread, times[i]);
    }
  }

  void reset(int object) {
    releasedAt.remove(object);
  }

  void fork(ModelThread parent, int child) {
    catchUp(parent);
    for (Lags lags : timings) {
      lags.ofThread[child] = lags.ofThread[parent.id()];
    }
  }

  void started(ModelThread thread) {
    live.put(thread.id(), thread);
  }

  void ended(ModelThread thread) {
    release(thread, ~thread.id());
    live.remove(thread.id());
    logicalEnd = Math.max(logicalEnd, thread.clock());
    for (Lags lags : timings) {
      lags.end = Math.max(lags.end, lags.timeOf(thread));
    }
  }

  void join(ModelThread thread, int child) {
    acquire(thread, ~child);
  }

  /** Lines the threads up, and gives the usual delay since that was last done. */
  long cut() {
    List<ModelThread> running = new ArrayList<>();
    for (var thread : live.values()) {
      if (thread.value.awaited() == null) {
        running.add(thread.value);
      }
    }
    // A hash map's own order differs from run to run.
    running.sort(Comparator.comparingInt(ModelThread::id));
    running.forEach(this::catchUp);
    withLookUps.lineUp(running);
    return usual.lineUp(running);
  }

  /** Deals with any wait that the thread has had since it was last seen. */
  private void catchUp(ModelThread thread) {
    int id = thread.id();
    if (thread.clock() - thread.instructions() != waited[id]) {
      delay(thread, 0, 0);
    }
  }
}
