package dev.faultline.models.schemes.avalon;

import static java.util.Objects.requireNonNull;

import dev.faultline.models.Host;
import dev.faultline.models.ModelThread;
import dev.faultline.models.schemes.avalon.WaitForGraph.LockEdge;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Blocks threads on conflicts, wakes them, and breaks deadlocks. The thread that closes a cycle
 * throws and goes on. If it closed the cycle by synchronising, the next waiter along it does.
 */
final class Waits {
  private static final int SIGNIFICANT_DIGITS = 2;
  private static final int MOST_RELATED_SITES = 8;

  private final Threads threads;
  private final WaitForGraph graph;
  private final Exceptions exceptions;
  private final boolean mayWait;
  private int blocked;

  final Histogram durations = new Histogram(SIGNIFICANT_DIGITS);
  long cycles;

  /** Cycles that would not exist if a free lock could be taken out of its recorded order. */
  long recordedOrderCycles;

  /** Cycles in which every awaited conflict is only suspected. */
  long suspectedCycles;

  Waits(Threads threads, Exceptions exceptions, int threadCount, boolean mayWait) {
    this.mayWait = mayWait;
    this.threads = threads;
    this.exceptions = exceptions;
    graph = new WaitForGraph(threads, threadCount);
  }

  /**
   * Blocks the running thread until the conflict no longer exists, and returns true. If that wait
   * could not end, or waiting is turned off, it waives the conflict and excuses the thread instead.
   */
  boolean hold(RegionThread self, Conflict conflict, long now) {
    self.awaits = conflict;
    RegionThread victim = mayWait ? findVictim(self.steered()) : self;
    if (victim == self) {
      excuse(self);
      return false;
    }
    if (victim != null) {
      interrupt(victim);
    }
    if (self.waitingSince == RegionThread.NOT_WAITING) {
      self.waitingSince = now;
    }
    conflict.other.waiters.add(self);
    blocked++;
    self.steered().block();
    return true;
  }

  /** The thread gets past an access or a boundary. Returns whether it waited there with success. */
  boolean passed(RegionThread self) {
    boolean waited = self.waitingSince != RegionThread.NOT_WAITING;
    boolean succeeded = waited && !self.excused;
    if (waited) {
      long duration = Math.max(0, self.thread.clock() - self.waitingSince);
      durations.recordValue(duration);
      cycles += duration;
      self.waitingSince = RegionThread.NOT_WAITING;
    }
    self.excused = false;
    return succeeded;
  }

  /** Advances the thread's clock, and wakes those whose conflict with it is now over. */
  void incrementClock(RegionThread self) {
    self.clock++;
    List<RegionThread> waiters = self.waiters;
    int kept = 0;
    for (int i = 0; i < waiters.size(); i++) {
      RegionThread waiter = waiters.get(i);
      if (requireNonNull(waiter.awaits).exists()) {
        waiters.set(kept++, waiter);
      } else {
        waiter.awaits = null;
        wake(waiter);
      }
    }
    while (waiters.size() > kept) {
      waiters.remove(waiters.size() - 1);
    }
  }

  /** Breaks the cycle that the thread's edges lead into, and returns whether there was one. */
  boolean breakCycle(ModelThread from) {
    RegionThread victim = blocked == 0 ? null : findVictim(from);
    if (victim != null) {
      interrupt(victim);
    }
    return victim != null;
  }

  /** No thread can run, so breaking one cycle has left another that shared threads with it. */
  void stuck() {
    for (RegionThread thread : threads.slots()) {
      if (thread.awaits != null && breakCycle(thread.steered())) {
        return;
      }
    }
  }

  void restartCounts() {
    cycles = 0;
    recordedOrderCycles = 0;
    suspectedCycles = 0;
    durations.reset();
  }

  /** Accounts for the cycle ahead of a thread, if any, and returns the waiter that gives way. */
  private @Nullable RegionThread findVictim(ModelThread from) {
    List<RegionThread> cycle = graph.cycleFrom(from, LockEdge.HOLDER);
    if (!cycle.isEmpty()) {
      raise(cycle);
      return cycle.get(0);
    }
    cycle = graph.cycleFrom(from, LockEdge.RECORDED_ORDER);
    if (!cycle.isEmpty()) {
      recordedOrderCycles++;
      return cycle.get(0);
    }
    return null;
  }

  /** Suspected conflicts alone never raise: an exception must point to a data race. */
  private void raise(List<RegionThread> cycle) {
    for (int i = 0; i < cycle.size(); i++) {
      RegionThread waiter = cycle.get(i);
      Conflict conflict = requireNonNull(waiter.awaits);
      if (conflict.kind != null) {
        Host.Detail detail = exceptions.deadlock(cycle.get(0), waiter, conflict);
        if (detail != null) {
          describe(cycle, waiter, detail);
        }
        return;
      }
    }
    suspectedCycles++;
  }

  private static void describe(List<RegionThread> cycle, RegionThread named, Host.Detail detail) {
    for (RegionThread waiter : cycle.subList(0, Math.min(cycle.size(), MOST_RELATED_SITES))) {
      Conflict conflict = requireNonNull(waiter.awaits);
      int id = waiter.thread.id();
      int otherId = conflict.other.thread.id();
      String place = waiter.isExecuting() ? "at an access" : "at its region's end";
      String cause = conflict.kind == null ? "a possible read" : "a " + conflict.kind.meaning();
      detail.note(
          "Thread %d waits %s for thread %d, over %s.".formatted(id, place, otherId, cause));
      if (waiter != named && conflict.kind != null) {
        detail.related(
            "thread %d also waits in the cycle, over this access".formatted(id), id, conflict.site);
        detail.related(
            "thread %d waits for thread %d, which made this access".formatted(id, otherId),
            otherId,
            conflict.otherSite);
      }
    }
  }

  private static void excuse(RegionThread waiter) {
    requireNonNull(waiter.awaits).waive();
    waiter.awaits = null;
    waiter.excused = true;
  }

  private void interrupt(RegionThread waiter) {
    requireNonNull(waiter.awaits).other.waiters.remove(waiter);
    excuse(waiter);
    wake(waiter);
  }

  private void wake(RegionThread waiter) {
    blocked--;
    waiter.steered().wake();
  }
}
