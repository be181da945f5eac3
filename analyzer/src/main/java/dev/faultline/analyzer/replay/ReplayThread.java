package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Step;
import dev.faultline.models.ModelThread;
import dev.faultline.models.result.Activity.Cause;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A thread's place in a replay. */
final class ReplayThread implements ModelThread {
  /** What it is doing. */
  enum State {
    UNBORN,
    READY,
    /** It waits for another thread's mark. */
    AWAITING,
    /** A scheme stopped it. */
    BLOCKED,
    /** It waits for all others, at the start of an excerpt. */
    GATHERING,
    /** Its stream is over with no exit, so its last region lasts as long as others run. */
    DRAINED,
    ENDED
  }

  private static final ThreadBatch NO_BATCH = ThreadBatch.forSteps(0);
  static final AccessWindow NO_WINDOW = new AccessWindow(0, false);

  private final Scheduler scheduler;
  private final int id;

  State state = State.UNBORN;
  boolean started;
  int core;

  /** Its place in the order: a turn of the recording, or else a time. It never falls. */
  long due;

  /** Whether a scheme has charged it. Its slices then begin wherever its clock stands. */
  boolean timed;

  long instructions;

  /** Cycles beyond one for each instruction. */
  long delay;

  long regionStart;
  boolean inPthreads;
  long stackStart;
  long stackEnd;

  /** In an excerpt, the batches that come before those of the trace. */
  Iterator<ThreadBatch> prologue = Collections.emptyIterator();

  ThreadBatch batch = NO_BATCH;
  int nextAccess;
  int nextStep;
  AccessWindow window = NO_WINDOW;

  long marks;
  final List<ReplayThread> waiters = new ArrayList<>(0);

  // What it waits for while AWAITING.
  @Nullable ReplayThread awaitedThread;
  long awaitedMark;
  int awaitedLock = Step.DEPENDENCE;
  long awaitSite;

  /** The clock when it first ran, and when its stream was over. */
  long startedAt;

  long drainedAt = Long.MAX_VALUE;

  ReplayThread(Scheduler scheduler, int id) {
    this.scheduler = scheduler;
    this.id = id;
  }

  void dropBatch() {
    batch = NO_BATCH;
    window = NO_WINDOW;
  }

  void waitUntil(long time) {
    if (time > clock()) {
      if (!started) {
        startedAt = time;
      } else if (clock() < drainedAt && state != State.BLOCKED) {
        scheduler.waitLog.waited(id, waitCause(), awaitSite, clock(), time);
      }
      delay += time - clock();
    }
  }

  private Cause waitCause() {
    if (state != State.AWAITING) {
      return Cause.CORE;
    }
    return switch (awaitedLock) {
      case Step.DEPENDENCE -> Cause.DATA;
      case Step.RECORDED_ORDER -> Cause.ORDER;
      case Step.BARRIER -> Cause.BARRIER;
      case Step.CONDITION -> Cause.CONDITION;
      case Step.SEMAPHORE -> Cause.SEMAPHORE;
      case Step.THREAD_END -> Cause.JOIN;
      default -> Cause.LOCK;
    };
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public int core() {
    return core;
  }

  @Override
  public long clock() {
    return instructions + delay;
  }

  @Override
  public long instructions() {
    return instructions;
  }

  @Override
  public boolean endsRegionInPthreads() {
    return inPthreads;
  }

  @Override
  public boolean isOwnStack(long address) {
    return address >= stackStart && address < stackEnd;
  }

  @Override
  public void charge(long cycles) {
    delay += cycles;
    timed |= cycles > 0;
  }

  @Override
  public void block() {
    state = State.BLOCKED;
  }

  @Override
  public void wake() {
    if (state == State.BLOCKED) {
      scheduler.resume(this);
    }
  }

  @Override
  public @Nullable ModelThread awaited() {
    return awaitedThread;
  }

  @Override
  public boolean awaitsLockTurn() {
    return awaitedThread != null && (awaitedLock >= 0 || awaitedLock == Step.RECORDED_ORDER);
  }

  @Override
  public @Nullable ModelThread awaitedLockHolder() {
    return awaitedThread == null || awaitedLock < 0 ? null : scheduler.holderOf(awaitedLock, this);
  }
}
