package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.models.Implied;
import dev.faultline.models.Scheme;
import dev.faultline.models.UnitListener;
import dev.faultline.trace.event.UnitMemory;
import java.util.List;

/** Carries out the plan's steps for the running thread. */
final class StepRunner {
  private static final UnitMemory[] MEMORY_KINDS = UnitMemory.values();

  private final Scheduler scheduler;
  private final Scheme scheme;
  private final LaneSupply supply;
  private final LockHolders holders;
  private final Allocations allocations;

  StepRunner(
      Scheduler scheduler, Scheme scheme, LaneSupply supply, LockHolders holders, Allocations allocations) {
    this.scheduler = scheduler;
    this.scheme = scheme;
    this.supply = supply;
    this.holders = holders;
    this.allocations = allocations;
  }

  void nextBatch(ReplayThread thread) {
    thread.batch = supply.next(thread.id());
    thread.nextAccess = 0;
    thread.prefetchedTo = 0;
    thread.nextStep = 0;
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
    switch (step) {
      case TURN -> keepsPlace = scheduler.beginTurn(thread, argument(thread, Argument.TURN));
      case AWAIT -> await(thread);
      case END_REGION -> {
        thread.inPthreads = argument(thread, Argument.IN_PTHREADS) != 0;
        scheme.endRegion(thread);
        if (thread.state == State.BLOCKED) {
          return false;
        }
        thread.regionStart = thread.clock();
      }
      case ACQUIRE -> scheme.acquire(thread, object(thread));
      case RELEASE -> scheme.release(thread, object(thread));
      case RESET -> scheme.reset(object(thread));
      case LOCK -> {
        holders.take(object(thread), thread.id());
        if (argument(thread, Argument.UNSEEN) == 0) {
          scheme.lock(thread, object(thread), batch.siteOf(index));
        } else {
          scheme.acquire(thread, object(thread));
        }
      }
      case READ_LOCK -> {
        holders.take(object(thread), thread.id());
        scheme.acquire(thread, object(thread));
      }
      case UNLOCK -> unlock(thread, batch.siteOf(index));
      case FORK -> {
        scheme.fork(thread, otherThread(thread));
        scheduler.start(scheduler.thread(otherThread(thread)));
      }
      case JOIN -> scheme.join(thread, otherThread(thread));
      case EXIT -> {
        scheme.threadEnded(thread);
        scheduler.end(thread);
        thread.dropBatch();
        supply.close(thread.id());
      }
      case FENCE -> scheme.fence(thread);
      case SYSTEM_CALL -> scheme.systemCall(thread);
      case FORGET ->
          scheme.forget(argument(thread, Argument.ADDRESS), argument(thread, Argument.LENGTH));
      case IMPLIED_READ -> imply(thread, Implied.READ);
      case IMPLIED_WRITE -> imply(thread, Implied.WRITE);
      case FREE -> imply(thread, Implied.FREE);
      case REUSE -> imply(thread, Implied.REUSE);
      case HEAP_BLOCK, MAPPING, STACK -> allocate(thread, step, batch.siteOf(index));
      case UNIT, UNIT_MEMORY, UNIT_ACQUIRE, UNIT_RELEASE -> {
        if (scheme instanceof UnitListener listener) {
          tell(listener, thread, step);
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

  private static void tell(UnitListener listener, ReplayThread thread, Step step) {
    switch (step) {
      case UNIT ->
          listener.runs(
              thread, (int) argument(thread, Argument.UNIT), (int) argument(thread, Argument.HOME));
      case UNIT_ACQUIRE -> listener.unitAcquire(thread, object(thread));
      case UNIT_RELEASE -> listener.unitRelease(thread, object(thread));
      default ->
          listener.memory(
              thread,
              MEMORY_KINDS[(int) argument(thread, Argument.KIND)],
              argument(thread, Argument.ADDRESS),
              argument(thread, Argument.LENGTH));
    }
  }

  private void unlock(ReplayThread thread, long site) {
    int lock = (int) argument(thread, Argument.LOCK);
    if (lock == object(thread)) {
      scheme.unlock(thread, lock, site);
    } else {
      scheme.release(thread, object(thread));
    }
    holders.giveUp(lock, thread.id());
  }

  private void imply(ReplayThread thread, Implied kind) {
    scheme.implied(
        thread,
        kind,
        argument(thread, Argument.ADDRESS),
        argument(thread, Argument.LENGTH),
        thread.batch.siteOf(thread.nextStep));
  }

  private void allocate(ReplayThread thread, Step kind, long site) {
    long start = argument(thread, Argument.ADDRESS);
    long size = argument(thread, Argument.LENGTH);
    int owner = kind == Step.STACK ? (int) argument(thread, Argument.OWNER) : 0;
    allocations.add(new Allocations.Allocation(kind, start, size, site, owner));
    if (kind == Step.STACK) {
      scheduler.thread(owner).stackStart = start;
      scheduler.thread(owner).stackEnd = start + size;
    }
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
