package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.analyzer.stream.StepCalls;
import dev.faultline.models.Scheme;
import java.util.List;
import java.util.Objects;

/** Carries out the plan's steps for the running thread. */
final class StepRunner {

  private final Scheduler scheduler;
  private final Scheme scheme;
  private final LaneSupply supply;
  private final LockHolders holders;
  private final Allocations allocations;

  StepRunner(
      Scheduler scheduler,
      Scheme scheme,
      LaneSupply supply,
      LockHolders holders,
      Allocations allocations) {
    this.scheduler = scheduler;
    this.scheme = scheme;
    this.supply = supply;
    this.holders = holders;
    this.allocations = allocations;
  }

  void nextBatch(ReplayThread thread) {
    thread.batch = thread.prologue.hasNext() ? thread.prologue.next() : supply.next(thread.id());
    thread.nextAccess = 0;
    thread.nextStep = 0;
    if (thread.window == ReplayThread.NO_WINDOW) {
      thread.window = supply.newWindow();
    }
    thread.window.rewind();
  }

  /** Gives a drained thread the end that its stream lacks. */
  void cutOff(ReplayThread thread) {
    // Other lanes may still be reading the last batch.
    ThreadBatch batch = ThreadBatch.forSteps(2);
    thread.batch = batch;
    batch.addStep(Step.END_REGION, 0, thread.instructions);
    batch.addStep(Step.EXIT, 0, thread.instructions);
    thread.nextAccess = 0;
    thread.nextStep = 0;
  }

  /** Returns whether the thread keeps its place in the order. */
  boolean run(ReplayThread thread) {
    ThreadBatch batch = thread.batch;
    int index = thread.nextStep;
    Step step = batch.steps[index];
    boolean keepsPlace = true;
    int at = ThreadBatch.argumentsOf(index);
    StepCalls.tell(scheme, thread, step, batch.stepFields, at, batch.siteOf(index));
    switch (step) {
      case TURN -> keepsPlace = scheduler.beginTurn(thread, argument(thread, Argument.TURN));
      case AWAIT -> await(thread);
      case GATHER, GATHER_TO_COUNT ->
          Objects.requireNonNull(scheduler.excerpt).gather(thread, step == Step.GATHER_TO_COUNT);
      case END_REGION -> {
        thread.inPthreads = argument(thread, Argument.IN_PTHREADS) != 0;
        scheme.endRegion(thread);
        if (thread.state == State.BLOCKED) {
          return false;
        }
        thread.regionStart = thread.clock();
      }
      case LOCK, READ_LOCK -> {
        holders.take(object(thread), thread.id());
        scheduler.heldLocks().follow(thread.id(), step, batch.stepFields, at);
      }
      case UNLOCK -> {
        holders.giveUp((int) argument(thread, Argument.LOCK), thread.id());
        scheduler.heldLocks().follow(thread.id(), step, batch.stepFields, at);
      }
      case FORK -> scheduler.start(scheduler.thread(otherThread(thread)));
      case EXIT -> {
        scheduler.end(thread);
        thread.dropBatch();
        supply.close(thread.id());
      }
      case HEAP_BLOCK, MAPPING, STACK, THREAD_LOCALS -> {
        Allocations.Allocation added =
            allocations.add(step, batch.stepFields, at, batch.siteOf(index));
        if (step == Step.STACK) {
          scheduler.thread(added.thread()).stackStart = added.start();
          scheduler.thread(added.thread()).stackEnd = added.start() + added.size();
        }
      }
      default -> {}
    }
    thread.nextStep++;
    if (step.marks()) {
      thread.marks++;
      releaseWaiters(thread);
    }
    return keepsPlace;
  }

  /** An argument of the step that the thread is at. */
  private static long argument(ReplayThread thread, Argument name) {
    return thread.batch.argument(thread.nextStep, name);
  }

  private static int object(ReplayThread thread) {
    return (int) argument(thread, Argument.OBJECT);
  }

  private static int otherThread(ReplayThread thread) {
    return (int) argument(thread, Argument.THREAD);
  }

  private void await(ReplayThread thread) {
    ReplayThread other = scheduler.thread(otherThread(thread));
    long mark = argument(thread, Argument.MARK);
    if (other.marks < mark) {
      thread.state = State.AWAITING;
      thread.awaitedThread = other;
      thread.awaitedMark = mark;
      thread.awaitedLock = (int) argument(thread, Argument.REASON);
      thread.awaitSite = thread.batch.siteOf(thread.nextStep);
      other.waiters.add(thread);
    }
  }

  private void releaseWaiters(ReplayThread thread) {
    List<ReplayThread> waiters = thread.waiters;
    for (int i = waiters.size() - 1; i >= 0; i--) {
      if (waiters.get(i).awaitedMark <= thread.marks) {
        ReplayThread waiter = waiters.remove(i);
        waiter.awaitedThread = null;
        scheduler.resume(waiter);
      }
    }
  }
}
