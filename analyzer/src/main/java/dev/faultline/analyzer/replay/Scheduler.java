package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.models.Scheme;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Interleaves the threads of one plan, and feeds a scheme. It serves one lane of one replay.
 *
 * <p>Under the logical schedule the thread with the earliest clock runs a slice. Under the recorded
 * one, the thread with the earliest turn runs that turn. Both honour the plan's waits and whatever
 * the scheme charges or blocks.
 */
public final class Scheduler {
  private static final int SEARCH_STRIDE = 8;

  final WaitLog waitLog;

  private final Plan plan;
  private final boolean recorded;
  private final int slice;
  private final @Nullable SplittableRandom jitter;
  private final ReplayThread[] threads;
  private final ReadyQueue ready = new ReadyQueue();
  private final ArrayDeque<ReplayThread> drained = new ArrayDeque<>();
  private final Cores cores;
  private final LockHolders holders = new LockHolders();
  private final CallTree calls;
  private final Allocations allocations = new Allocations();

  private @Nullable ReplayThread running;
  private long lastClock;
  private int alive;
  private long accesses;
  private long accessLimit = Long.MAX_VALUE;

  Scheduler(Plan plan, ReplayOptions options, CallTree calls) {
    this.plan = plan;
    this.calls = calls;
    recorded = options.schedule() == Schedule.RECORDED;
    slice = options.settings().get(ReplayOptions.SLICE);
    jitter = recorded || options.seed() == 0 ? null : new SplittableRandom(options.seed());
    cores =
        new Cores(
            options.settings().get(ReplayOptions.CORES),
            recorded ? 0 : options.settings().get(ReplayOptions.QUANTUM));
    threads = new ReplayThread[plan.steps().size()];
    waitLog = new WaitLog(threads.length);
    Arrays.setAll(threads, id -> new ReplayThread(this, id));
  }

  public CallTree calls() {
    return calls;
  }

  public Allocations allocations() {
    return allocations;
  }

  /** The thread whose access or step a scheme is being told of. */
  public int runningThread() {
    return Objects.requireNonNull(running).id();
  }

  public long accesses() {
    return accesses;
  }

  /** The number of the first access on offer that has this site and byte, or else of the next. */
  public long positionOf(long site, long address) {
    if (running != null) {
      ThreadBatch batch = running.batch;
      for (int i = running.nextAccess; i < batch.count; i++) {
        long offset = address - batch.address[i];
        if (batch.site[i] == site && offset >= 0 && offset < AccessBits.size(batch.bits[i])) {
          return accesses + i - running.nextAccess;
        }
      }
    }
    return accesses;
  }

  /** How many threads ran at once, on average. */
  public double parallelism() {
    long instructions = Arrays.stream(threads).mapToLong(thread -> thread.instructions).sum();
    long cycles = Arrays.stream(threads).mapToLong(ReplayThread::clock).max().orElse(0);
    return cycles == 0 ? 1 : (double) instructions / cycles;
  }

  /** When the threads have lived and waited so far. */
  public WaitLog waits() {
    for (ReplayThread thread : threads) {
      waitLog.lived(thread.id(), thread.startedAt, Math.min(thread.drainedAt, thread.clock()));
    }
    return waitLog;
  }

  /** Ends the replay once it has performed this many accesses. */
  public void stopAfter(long accessCount) {
    accessLimit = accessCount;
  }

  /** The regions of two threads as they stand now. Either may be unknown. */
  public Finding.Timeline timeline(int thread, int other) {
    long now = now();
    boolean active = other >= 0 && threads[other].state != State.ENDED;
    return new Finding.Timeline(
        thread < 0 ? now : Math.min(now, threads[thread].regionStart),
        other < 0 ? now : Math.min(now, threads[other].regionStart),
        active,
        now);
  }

  void run(Scheme scheme, Feed feed, LongConsumer progress) {
    StepRunner steps = new StepRunner(this, scheme, feed, holders, allocations);
    plan.roots().forEach(root -> start(threads[root]));
    ReplayThread next = null;
    while (accesses < accessLimit && alive > 0) {
      ReplayThread thread = next != null ? next : take(scheme, steps);
      next = null;
      if (thread != null && (!cores.areShared() || cores.admits(thread))) {
        running = thread;
        enter(thread, scheme);
        runSlice(thread, scheme, steps, progress);
        next = leave(thread, scheme);
      }
    }
    scheme.finish();
  }

  private @Nullable ReplayThread take(Scheme scheme, StepRunner steps) {
    if (!ready.isEmpty()) {
      return threads[ready.remove()];
    }
    if (!drained.isEmpty()) {
      // The last regions end with the trace, one at a time: each may let a blocked thread go on.
      ReplayThread thread = drained.remove();
      steps.cutOff(thread);
      resume(thread);
      return null;
    }
    scheme.stuck();
    if (ready.isEmpty()) {
      if (Arrays.stream(threads).anyMatch(thread -> thread.state == State.BLOCKED)) {
        throw new SchemeException(
            "left every thread waiting; stuck() must wake one that it blocked");
      }
      throw new IllegalStateException("replay is stuck with " + alive + " threads left");
    }
    return null;
  }

  private void enter(ReplayThread thread, Scheme scheme) {
    if (recorded) {
      thread.waitUntil(lastClock);
    }
    if (!thread.started) {
      thread.started = true;
      thread.regionStart = thread.clock();
      scheme.threadStarted(thread);
    }
    if (cores.areShared()) {
      cores.occupy(thread, scheme);
    }
  }

  /** Puts the thread where it now belongs, and returns the next one if that is known. */
  private @Nullable ReplayThread leave(ReplayThread thread, Scheme scheme) {
    running = null;
    lastClock = thread.clock();
    boolean isReady = thread.state == State.READY;
    if (cores.areShared() && (!isReady || recorded || cores.isQuantumOver(thread))) {
      ReplayThread successor = cores.leave(thread);
      if (successor != null) {
        // It must get the core before the thread that has just had it.
        successor.waitUntil(lastClock);
        ready.add(successor.id(), recorded ? successor.turn : lastClock - 1);
      }
    }
    if (thread.state == State.AWAITING) {
      scheme.awaiting(thread);
    } else if (isReady) {
      long priority = priorityOf(thread);
      return priority < ready.firstPriority()
          ? thread
          : threads[ready.exchange(thread.id(), priority)];
    }
    return null;
  }

  private void runSlice(ReplayThread thread, Scheme scheme, StepRunner steps, LongConsumer told) {
    long length = jitter == null ? slice : 1 + jitter.nextLong(2L * slice - 1);
    long sliceEnd = thread.clock() + length;
    boolean moved = false;
    while (thread.state == State.READY && accesses < accessLimit) {
      ThreadBatch batch = thread.batch;
      boolean hasStep = thread.nextStep < batch.stepCount;
      int stop = hasStep ? batch.stepIndex[thread.nextStep] : batch.count;
      if (thread.nextAccess < stop) {
        if (!runAccesses(thread, scheme, stop, sliceEnd)) {
          return;
        }
      } else if (hasStep) {
        thread.instructions =
            Math.max(thread.instructions, batch.stepInstructions[thread.nextStep]);
        // Synchronisation happens in the order of the clocks, however long a slice is.
        if (moved && !recorded && thread.clock() > ready.firstPriority()) {
          return;
        }
        long turn = thread.turn;
        steps.run(thread);
        if (recorded && thread.turn != turn) {
          return;
        }
      } else {
        told.accept(batch.count);
        steps.nextBatch(thread);
        continue;
      }
      moved = true;
    }
  }

  /** Offers the scheme the accesses that fall in the slice. Returns whether the slice goes on. */
  private boolean runAccesses(ReplayThread thread, Scheme scheme, int stop, long sliceEnd) {
    long[] times = thread.batch.instructions;
    int from = thread.nextAccess;
    thread.instructions = Math.max(thread.instructions, times[from]);
    int to = stop;
    if (!recorded && (!ready.isEmpty() || cores.areShared())) {
      long end = ready.isEmpty() ? sliceEnd : Math.max(sliceEnd, ready.firstPriority());
      if (thread.clock() >= end && thread.clock() > ready.firstPriority()) {
        return false;
      }
      long limit = end - thread.delay;
      to = times[stop - 1] < limit ? stop : from + 1;
      while (to + SEARCH_STRIDE < stop && times[to + SEARCH_STRIDE - 1] < limit) {
        to += SEARCH_STRIDE;
      }
      while (to < stop && times[to] < limit) {
        to++;
      }
    }
    long delay = thread.delay;
    int reached = scheme.access(thread, thread.batch, from, to);
    if (reached != to) {
      checkStop(from, to, reached, thread.state != State.READY || thread.delay > delay);
    }
    accesses += reached - from;
    thread.nextAccess = reached;
    thread.instructions = Math.max(thread.instructions, times[Math.min(reached, stop - 1)]);
    return reached == stop;
  }

  private static void checkStop(int from, int to, int reached, boolean heldBack) {
    if (reached > to || reached < (heldBack ? from : from + 1)) {
      throw new SchemeException(
          ("returned " + reached + " from access(" + from + ", " + to + "); it must return")
              + " 'to', or stop short after some progress or after block()");
    }
  }

  private long priorityOf(ReplayThread thread) {
    if (recorded) {
      return thread.turn;
    }
    return jitter == null ? thread.clock() : thread.clock() + jitter.nextInt(slice + 1);
  }

  private long now() {
    return running == null ? lastClock : running.clock();
  }

  ReplayThread thread(int id) {
    return threads[id];
  }

  void start(ReplayThread thread) {
    alive++;
    cores.assign(thread);
    resume(thread);
  }

  /** Lets a thread run again, no earlier than now. */
  void resume(ReplayThread thread) {
    thread.waitUntil(now());
    thread.state = State.READY;
    if (thread != running) {
      ready.add(thread.id(), priorityOf(thread));
    }
  }

  void drain(ReplayThread thread) {
    thread.state = State.DRAINED;
    thread.drainedAt = thread.clock();
    drained.add(thread);
  }

  void end(ReplayThread thread) {
    thread.state = State.ENDED;
    alive--;
    cores.unassign(thread);
  }

  @Nullable ReplayThread holderOf(int lock, ReplayThread waiter) {
    int holder = holders.holderOtherThan(lock, waiter.id());
    return holder == LockHolders.NOBODY ? null : threads[holder];
  }
}
