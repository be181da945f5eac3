package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.control.Deadline;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.analyzer.stream.RunContext;
import dev.faultline.models.Scheme;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Interleaves the threads of one plan, and feeds a scheme. It serves one lane.
 *
 * <p>Under the logical schedule it merges the threads by time: a step is due at its own clock, and
 * an access with its {@linkplain Slices slice}. Under the recorded one, the thread with the
 * earliest turn runs that turn. Both honour the plan's waits and whatever the scheme charges or
 * blocks.
 */
public final class Scheduler implements RunContext {
  private static final int SEARCH_STRIDE = 8;

  final WaitLog waitLog;

  /** Null in a replay of the whole run. */
  final @Nullable ExcerptRun excerpt;

  private final Plan plan;
  private final Deadline deadline;
  private final boolean recorded;
  private final Slices slices;
  private final ReplayThread[] threads;
  private final ReadyQueue ready;
  private final ArrayDeque<ReplayThread> drained = new ArrayDeque<>();
  private final Cores cores;
  private final Warmup warmup;
  private final LockHolders holders = new LockHolders();
  private final HeldLocks heldLocks = new HeldLocks();
  private final CallTree calls;
  private final Allocations allocations = new Allocations();

  private @Nullable ReplayThread running;
  private long lastClock;

  /** Where the accesses end that the running thread has on offer, if it has any. */
  private int offerEnd;

  private int alive;
  private long accesses;
  private long accessLimit = Long.MAX_VALUE;

  Scheduler(
      Plan plan, Schedule schedule, ReplayOptions options, CallTree calls, @Nullable Excerpt part) {
    this.plan = plan;
    deadline = options.deadline();
    this.calls = calls;
    recorded = schedule == Schedule.RECORDED;
    slices = new Slices(options.settings().get(ReplayOptions.SLICE), options.seed());
    ready = new ReadyQueue(plan.steps().size());
    cores =
        new Cores(
            options.settings().get(ReplayOptions.CORES),
            recorded ? 0 : options.settings().get(ReplayOptions.QUANTUM));
    threads = new ReplayThread[plan.steps().size()];
    warmup =
        new Warmup(
            part == null ? options.settings().get(ReplayOptions.WARMUP) : Warmup.UNTIL_ENDED,
            threads.length);
    excerpt = part == null ? null : new ExcerptRun(part, this, cores, warmup);
    waitLog = new WaitLog(threads.length);
    Arrays.setAll(threads, id -> new ReplayThread(this, id));
  }

  @Override
  public CallTree calls() {
    return calls;
  }

  @Override
  public Allocations allocations() {
    return allocations;
  }

  public HeldLocks heldLocks() {
    return heldLocks;
  }

  /** The thread whose access or step a scheme is being told of. */
  public int runningThread() {
    return Objects.requireNonNull(running).id();
  }

  @Override
  public boolean hasWarmup() {
    return warmup.length > 0;
  }

  @Override
  public boolean isWarm() {
    return warmup.isOver();
  }

  public long accesses() {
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

  /** The batch that a thread is in, if the lane {@linkplain Lane#skim skims}. */
  public Skim skimOf(int thread) {
    return Objects.requireNonNull(threads[thread].batch.skim);
  }

  /** Counts cycles against the running thread's quantum, though not on its clock. */
  public void shortenQuantum(long cycles) {
    cores.shortenQuantum(Objects.requireNonNull(running), cycles);
  }

  /** Where the threads stand. The lane must skim, and have no seed. */
  public Cut cut() {
    return new Cut(threads, cores, slices.end(0, slices.at(0, now())), allocations.count());
  }

  @Override
  public Finding.Timeline timeline(int thread, int other, long site, long address) {
    long now = timeOf(site, address);
    boolean active = other >= 0 && threads[other].state != State.ENDED;
    return new Finding.Timeline(
        thread < 0 ? now : Math.min(now, threads[thread].regionStart),
        other < 0 ? now : Math.min(now, threads[other].regionStart),
        active,
        now);
  }

  void run(Scheme scheme, LaneSupply supply, LongConsumer progress) {
    StepRunner steps = new StepRunner(this, scheme, supply, holders, allocations);
    if (excerpt == null) {
      plan.roots().forEach(root -> start(threads[root]));
    } else {
      excerpt.begin(threads, scheme);
    }
    ReplayThread next = null;
    while (accesses < accessLimit && alive > 0) {
      ReplayThread thread = next != null ? next : take(scheme, steps);
      next = null;
      if (thread != null && (!cores.areShared() || cores.admits(thread))) {
        running = thread;
        enter(thread, scheme);
        runWhileDue(thread, scheme, steps, progress);
        next = leave(thread, scheme);
      }
    }
    warmup.end(scheme, lastClock);
    scheme.finish();
  }

  private @Nullable ReplayThread take(Scheme scheme, StepRunner steps) {
    if (!ready.isEmpty()) {
      return threads[ready.remove()];
    }
    if (excerpt != null && excerpt.releasesGathered(scheme)) {
      return null;
    }
    if (excerpt != null && excerpt.endsEarly() && !isAnyBlocked()) {
      excerpt.finish(drained, scheme);
      // The regions go on beyond the excerpt, so their ends must cost nothing.
      accessLimit = 0;
      return null;
    }
    if (excerpt != null && excerpt.endsEarly() && drained.isEmpty()) {
      excerpt.giveUpEndlessWaits(threads, drained);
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
      if (isAnyBlocked()) {
        throw new SchemeException(
            "left every thread waiting; stuck() must wake one that it blocked");
      }
      throw new IllegalStateException("replay is stuck with " + alive + " threads left");
    }
    return null;
  }

  private boolean isAnyBlocked() {
    return Arrays.stream(threads).anyMatch(thread -> thread.state == State.BLOCKED);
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
      if (excerpt == null) {
        cores.switchTo(thread, scheme);
      }
      cores.claim(thread);
    }
  }

  /** Puts the thread where it now belongs, and returns the next one if that is known. */
  private @Nullable ReplayThread leave(ReplayThread thread, Scheme scheme) {
    running = null;
    warmup.count(thread);
    lastClock = thread.clock();
    boolean isReady = thread.state == State.READY;
    if (cores.areShared() && (!isReady || recorded || cores.isQuantumOver(thread))) {
      ReplayThread successor = cores.leave(thread);
      if (successor != null) {
        // It must get the core before the thread that has just had it.
        successor.waitUntil(lastClock);
        ready.add(successor.id(), recorded ? successor.due : lastClock - 1);
        thread.due = recorded ? thread.due : Math.max(thread.due, lastClock);
      }
    }
    if (thread.state == State.AWAITING) {
      scheme.awaiting(thread);
    } else if (isReady) {
      return ready.precedes(thread.id(), thread.due)
          ? threads[ready.exchange(thread.id(), thread.due)]
          : thread;
    }
    return null;
  }

  private void runWhileDue(
      ReplayThread thread, Scheme scheme, StepRunner steps, LongConsumer told) {
    boolean goesOn = true;
    while (goesOn && thread.state == State.READY && accesses < accessLimit) {
      ThreadBatch batch = thread.batch;
      boolean hasStep = thread.nextStep < batch.stepCount;
      int stop = hasStep ? batch.stepIndex[thread.nextStep] : batch.count;
      if (thread.nextAccess < stop) {
        goesOn = runAccesses(thread, scheme, stop);
      } else if (hasStep) {
        goesOn = reaches(thread, batch.stepInstructions[thread.nextStep]) && steps.run(thread);
      } else if (!batch.last) {
        told.accept(batch.count);
        accessLimit = deadline.stops(1) ? 0 : accessLimit;
        steps.nextBatch(thread);
      } else if (reaches(thread, batch.finalInstructions)) {
        told.accept(batch.count);
        thread.state = State.DRAINED;
        thread.drainedAt = thread.clock();
        drained.add(thread);
      } else {
        goesOn = false;
      }
    }
  }

  /** Brings the thread to a step, and says whether it is due. However long a slice, clocks rule. */
  private boolean reaches(ReplayThread thread, long instructions) {
    thread.instructions = Math.max(thread.instructions, instructions);
    return recorded || isDue(thread, slices.at(thread.id(), thread.clock()), true);
  }

  /** Offers the scheme the accesses that fall in a slice. Returns whether the thread goes on. */
  private boolean runAccesses(ReplayThread thread, Scheme scheme, int nextStep) {
    AccessWindow window = thread.window;
    if (thread.nextAccess == window.end) {
      window.advance(thread.batch);
    }
    long[] times = window.instructions;
    int from = thread.nextAccess - window.start;
    int stop = Math.min(nextStep, window.end) - window.start;
    thread.instructions = Math.max(thread.instructions, times[from]);
    int to = stop;
    if (!recorded && (!ready.isEmpty() || cores.areShared())) {
      long slice = slices.at(thread.id(), thread.clock());
      if (!isDue(thread, slice, thread.timed)) {
        return false;
      }
      long limit =
          thread.timed
              ? thread.instructions + slices.length(thread.id(), slice)
              : slices.end(thread.id(), slice) - thread.delay;
      to = from + 1;
      while (to + SEARCH_STRIDE < stop && times[to + SEARCH_STRIDE - 1] < limit) {
        to += SEARCH_STRIDE;
      }
      while (to < stop && times[to] < limit) {
        to++;
      }
    }
    warmup.follow(thread, scheme);
    to = warmup.cut(thread, from, to);
    long delay = thread.delay;
    offerEnd = to;
    int reached =
        excerpt == null
            ? scheme.access(thread, window, from, to)
            : excerpt.access(thread, scheme, from, to);
    offerEnd = 0;
    if (reached != to) {
      checkStop(from, to, reached, thread.state != State.READY || thread.delay > delay);
    }
    accesses += reached - from;
    thread.nextAccess = window.start + reached;
    thread.instructions = Math.max(thread.instructions, times[Math.min(reached, stop - 1)]);
    // Threads that share a core must stop between slices, to see whether the quantum is over.
    return thread.nextAccess == nextStep || !cores.areShared();
  }

  private static void checkStop(int from, int to, int reached, boolean heldBack) {
    if (reached > to || reached < (heldBack ? from : from + 1)) {
      throw new SchemeException(
          ("returned " + reached + " from access(" + from + ", " + to + "); it must return")
              + " 'to', or stop short after some progress or after block()");
    }
  }

  /** Moves the thread's place in the order up to its clock's slice, or to the clock itself. */
  private boolean isDue(ReplayThread thread, long slice, boolean exactly) {
    long due = Math.max(slices.due(thread.id(), slice), exactly ? thread.clock() : 0);
    thread.due = Math.max(thread.due, due);
    return !ready.precedes(thread.id(), thread.due);
  }

  /** The clock of the first access on offer that has this site and byte, or else the thread's. */
  private long timeOf(long site, long address) {
    if (running != null && offerEnd > 0) {
      AccessWindow batch = running.window;
      for (int i = running.nextAccess - batch.start; i < offerEnd; i++) {
        long offset = address - batch.address[i];
        if (batch.site[i] == site && offset >= 0 && offset < AccessBits.size(batch.bits[i])) {
          return running.clock() + Math.max(0, batch.instructions[i] - running.instructions);
        }
      }
    }
    return now();
  }

  private long now() {
    return running == null ? lastClock : running.clock();
  }

  ReplayThread thread(int id) {
    return threads[id];
  }

  void start(ReplayThread thread) {
    cores.assign(thread);
    startOnItsCore(thread);
  }

  void startOnItsCore(ReplayThread thread) {
    alive++;
    resume(thread);
  }

  /** Lets a thread run again, no earlier than now. */
  void resume(ReplayThread thread) {
    thread.waitUntil(now());

    thread.state = State.READY;
    if (!recorded) {
      thread.due = Math.max(thread.due, thread.clock());
    }
    if (thread != running) {
      ready.add(thread.id(), thread.due);
    }
  }

  /** Notes the turn that the thread's next accesses had, and says whether it may go straight on. */
  boolean beginTurn(ReplayThread thread, long turn) {
    thread.due = recorded ? turn : thread.due;
    return !recorded;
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
