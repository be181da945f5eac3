package dev.faultline.models.schemes.clean;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Quantity;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.result.MetricGroup;
import java.util.ArrayList;
import java.util.List;

/**
 * The vector clocks of threads and synchronisation objects, and their rollover (section 4.5).
 *
 * <p>When a clock is about to roll over, each thread halts at its next synchronisation operation.
 * Once none can run, all epochs and clocks are reset. That forgets writes, so it can hide a race
 * but never invent one.
 */
final class Clocks {
  private static final MetricGroup GROUP = MetricGroup.table("Table 1: clock rollover");

  /** Leaves room for an operation that releases more than one object. */
  private static final int SPARE_TICKS = 1;

  private final Design design;
  private final Runnable clearEpochs;
  private final ThreadIds ids;
  private final ThreadClock[] threads;
  private final List<VectorClock> objects = new ArrayList<>();
  private final List<ModelThread> halted = new ArrayList<>();
  private boolean resetDue;
  private long rollovers;

  Clocks(Design design, int threadCount, Runnable clearEpochs) {
    this.design = design;
    this.clearEpochs = clearEpochs;
    ids = new ThreadIds(design);
    threads = new ThreadClock[threadCount];
    for (int thread = 0; thread < threadCount; thread++) {
      threads[thread] = new ThreadClock(thread);
    }
  }

  ThreadClock of(ModelThread thread) {
    return threads[thread.id()];
  }

  int threadOf(int epoch) {
    return ids.threadOf(epoch);
  }

  void start(ModelThread thread) {
    ThreadClock me = of(thread);
    ids.assign(me);
    me.live = true;
    tick(me);
  }

  void end(ModelThread thread) {
    of(thread).live = false;
    ids.release(of(thread));
  }

  void fork(ModelThread parent, int child) {
    threads[child].vector.join(of(parent).vector);
    tick(of(parent));
  }

  void join(ModelThread thread, int child) {
    of(thread).vector.join(threads[child].vector);
  }

  void acquire(ModelThread thread, int object) {
    of(thread).vector.join(object(object));
  }

  void release(ModelThread thread, int object) {
    object(object).join(of(thread).vector);
    tick(of(thread));
  }

  void forget(int object) {
    object(object).clear();
  }

  /** Blocks a thread that is about to synchronise if a reset is due, and tells whether it did. */
  boolean holdsForReset(ModelThread thread) {
    if (resetDue) {
      halted.add(thread);
      thread.block();
    }
    return resetDue;
  }

  void allThreadsWait() {
    if (resetDue) {
      reset();
    }
  }

  void restartCounts() {
    rollovers = 0;
  }

  void measure(Measurements out, long synchronisations, long cycles) {
    double rate = 1e9 * Measurements.ratio((double) rollovers, (double) cycles);
    out.metric(
        GROUP, "rollovers", "Rollovers", (double) rollovers, "resets", "Resets of all epochs");
    out.metric(
        GROUP, "rollover_rate", "Rate", rate, "per 10^9 cycles", "Resets in a billion cycles");
    out.metric(
        GROUP,
        "synchronisations",
        "Synchronisations",
        Quantity.total(synchronisations),
        "operations",
        "Operations that pay for vector-clock upkeep");
    out.metric(GROUP, "thread_ids", "Thread ids", ids.used(), "ids", "Ids that threads needed");
    if (rollovers > 0) {
      out.caveat("A clock rolled over. A race whose accesses lie on both sides of a reset passes.");
    }
    if (design.lacksStateBit()) {
      out.caveat(
          "The clock and the thread id fill the epoch, as in the paper's software version. The"
              + " bit that marks an expanded line is taken to lie elsewhere, at no cost.");
    }
    if (ids.unorderedReuses() > 0) {
      out.caveat(
          "Thread ids ran out, so ids of ended threads were reused without a join, and races with"
              + (" those threads may have passed. Raise " + Design.THREAD_BITS.key() + "."));
    }
  }

  private void tick(ThreadClock thread) {
    int next = thread.mainElement() + 1;
    if (next > design.maxClock()) {
      reset();
      return;
    }
    setMainElement(thread, next);
    resetDue |= next >= design.maxClock() - SPARE_TICKS;
  }

  private void reset() {
    rollovers++;
    resetDue = false;
    clearEpochs.run();
    ids.restart();
    objects.forEach(VectorClock::clear);
    for (ThreadClock thread : threads) {
      thread.vector.clear();
      if (thread.live) {
        setMainElement(thread, 1);
      }
    }
    halted.forEach(ModelThread::wake);
    halted.clear();
  }

  private void setMainElement(ThreadClock thread, int clock) {
    thread.vector.set(thread.id, clock);
    thread.epoch = design.epoch(thread.id, clock);
  }

  private VectorClock object(int object) {
    while (objects.size() <= object) {
      objects.add(new VectorClock());
    }
    return objects.get(object);
  }
}
