package dev.faultline.analyzer.order.steps;

import com.carrotsearch.hppc.IntLongHashMap;
import dev.faultline.analyzer.plan.Step;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Writes the operations on synchronisation objects, each after the waits that keep its object's
 * recorded order. An acquire therefore sees the same releases under every schedule.
 */
public final class Ordering {
  /** A retired number rests this long, so that its next user hardly ever waits for its last. */
  private static final int RESTING_OBJECTS = 4096;

  private final StepWriter steps;
  private final ArrayDeque<SyncObject> retired = new ArrayDeque<>();

  /** The mark up to which a thread's acquires were those of another unit of work. */
  private final IntLongHashMap unitBegan = new IntLongHashMap();

  private int objectCount;
  private long visits = 1;
  private boolean inWindow = true;

  public Ordering(StepWriter steps) {
    this.steps = steps;
  }

  public SyncObject create(int thread) {
    if (retired.size() < RESTING_OBJECTS) {
      return new SyncObject(objectCount++);
    }
    SyncObject object = retired.remove();
    reset(thread, object);
    return object;
  }

  /** Keeps an object from being used anew until it has been retired once more. */
  public void hold(SyncObject object) {
    object.holders++;
  }

  public void retire(SyncObject object) {
    if (object.isHeld()) {
      object.holders--;
    } else {
      retired.add(object);
    }
  }

  /** A read that follows the latest exclusive use in replay, and learns nothing from it. */
  public void observe(int thread, SyncObject object) {
    if (!steps.isForReplay) {
      return;
    }
    if (object.observers == null) {
      object.observers = new ThreadMarks();
    }
    if (object.observers.of(thread) == 0) {
      steps.await(thread, object.lastThread, object.lastMark, Step.DEPENDENCE);
      object.observers.put(thread, steps.newMark(thread));
    }
  }

  /** A write that follows all earlier uses in replay, and passes nothing on. */
  public void follow(int thread, SyncObject object, int reason) {
    exclusively(thread, object, reason, Step.MARK, 0);
  }

  /** A critical section whose accesses are not all recorded may have passed anything on. */
  public void crossWindow(boolean entering) {
    inWindow = entering;
    visits++;
  }

  public void lock(int thread, SyncObject lock) {
    lock.lockedInVisit = inWindow ? visits : 0;
    exclusively(thread, lock, lock.id, Step.LOCK, inWindow ? 0 : 1);
  }

  public void unlock(int thread, SyncObject lock) {
    if (lock.lockedInVisit != 0 && lock.lockedInVisit != visits) {
      release(thread, lock);
    }
    exclusively(thread, lock, Step.RECORDED_ORDER, Step.UNLOCK, lock.id);
  }

  public void release(int thread, SyncObject object) {
    exclusively(thread, object, Step.RECORDED_ORDER, Step.RELEASE, 0);
  }

  public void reset(int thread, SyncObject object) {
    exclusively(thread, object, Step.RECORDED_ORDER, Step.RESET, 0);
  }

  /** Acquires, unless the thread has done so since the last release. */
  public void acquire(int thread, SyncObject object) {
    acquire(thread, object, Step.DEPENDENCE);
  }

  /** The same, for a particular kind of dependence. */
  public void acquire(int thread, SyncObject object, int reason) {
    if (object.sharers.of(thread) <= unitBegan.get(thread)) {
      shared(thread, object, reason, Step.ACQUIRE, 0);
    }
  }

  /** The thread goes on as another unit of work, which has to acquire for itself. */
  public void switchUnit(int thread) {
    unitBegan.put(thread, steps.mark(thread));
  }

  public void exclusively(int thread, SyncObject object, int reason, Step step, int lock) {
    awaitAll(thread, object, reason);
    steps.add(thread, step, object.id, lock, object.address);
    object.lastThread = thread;
    object.lastMark = steps.mark(thread);
  }

  public void shared(int thread, SyncObject object, int reason, Step step, int lock) {
    steps.await(thread, object.lastThread, object.lastMark, reason);
    steps.add(thread, step, object.id, lock, object.address);
    object.sharers.put(thread, steps.mark(thread));
  }

  private void awaitAll(int thread, SyncObject object, int reason) {
    steps.await(thread, object.lastThread, object.lastMark, reason);
    // Nothing but the recording puts a write after the reads before it.
    int readerReason = reason == Step.DEPENDENCE ? Step.RECORDED_ORDER : reason;
    awaitEach(thread, object.sharers, readerReason);
    awaitEach(thread, object.observers, readerReason);
  }

  private void awaitEach(int thread, @Nullable ThreadMarks marks, int reason) {
    if (marks != null) {
      for (int place = 0; place < marks.size() && steps.isForReplay; place++) {
        steps.await(thread, marks.threadAt(place), marks.markAt(place), reason);
      }
      marks.clear();
    }
  }

  /** Waits for all shared uses as for a true dependence: the last arrivals at a barrier. */
  public void gather(int thread, SyncObject object) {
    awaitEach(thread, object.sharers, Step.BARRIER);
    exclusively(thread, object, Step.BARRIER, Step.ACQUIRE, 0);
  }
}
