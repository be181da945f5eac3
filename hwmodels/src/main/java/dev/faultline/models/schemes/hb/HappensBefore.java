package dev.faultline.models.schemes.hb;

import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A precise happens-before race detector, byte by byte. Threads and synchronisation objects have
 * vector clocks, and a byte has the epoch of its last write and those of its reads.
 *
 * <p>From "FastTrack: Efficient and Precise Dynamic Race Detection", PLDI 2009. It departs in what
 * follows a race, where it names more sites than FastTrack does:
 *
 * <ul>
 *   <li>The same-epoch rule does not apply to bytes that have raced.
 *   <li>A write keeps the reads and writes that it races with, so every racing access is found.
 *   <li>Reads stay after a write, as they do in a plain vector clock.
 *   <li>An atomic access is checked against data accesses. Its own history is kept apart.
 * </ul>
 */
class HappensBefore implements Watcher, WarmsUp {
  static final MetricGroup GROUP = MetricGroup.table("FastTrack");

  final AccessHistory history;

  private @Nullable ThreadState[] threads = new ThreadState[0];

  /** A thread's clock from its fork to its join. */
  private final List<VectorClock> threadClocks = new ArrayList<>();

  private @Nullable VectorClock[] objectClocks = new VectorClock[64];
  private long acquires;
  private long releases;

  HappensBefore(AccessHistory history) {
    this.history = history;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    history.add(state(thread), batch, from, to);
  }

  @Override
  public void threadEnded(ThreadView thread) {
    ThreadState state = synchronising(thread);
    state.release();
    history.threadEnded(state);
    threads[thread.id()] = null;
  }

  @Override
  public void fork(ThreadView parent, int child) {
    threadClock(child).join(synchronising(parent).release());
  }

  @Override
  public void join(ThreadView thread, int child) {
    synchronising(thread).learn(threadClock(child));
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    VectorClock released = acquired(object);
    // Many an atomic was last released by the thread itself, and then no check falls due.
    if (!state(thread).known.covers(released)) {
      synchronising(thread).learn(released);
    }
  }

  @Override
  public void release(ThreadView thread, int object) {
    releases++;
    objectClock(object).join(synchronising(thread).release());
  }

  @Override
  public void reset(int object) {
    objectClock(object).clear();
  }

  @Override
  public void forget(long address, long length) {
    history.forget(address, length);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    history.restartCounts();
    acquires = 0;
    releases = 0;
  }

  @Override
  public void implied(ThreadView thread, Implied kind, long address, long length, long site) {
    history.imply(state(thread), kind, address, length, site);
  }

  @Override
  public void finish() {
    history.flushAll();
  }

  @Override
  public void measure(Measurements out) {
    history.measure(out);
    out.metric(
        GROUP,
        "acquires",
        "Acquires",
        (double) acquires,
        "operations",
        "Clocks taken from synchronisation objects");
    out.metric(
        GROUP,
        "releases",
        "Releases",
        (double) releases,
        "operations",
        "Clocks given to synchronisation objects");
  }

  /** A thread's {@link ThreadState#known}, given its clock at its start. */
  VectorClock predecessorsOf(VectorClock atStart) {
    return atStart;
  }

  /** Counts an acquire, and gives the object's clock. */
  final VectorClock acquired(int object) {
    acquires++;
    return objectClock(object);
  }

  /** The state of a thread whose clocks are about to change. */
  final ThreadState synchronising(ThreadView thread) {
    ThreadState state = state(thread);
    history.flush(state);
    return state;
  }

  final ThreadState state(ThreadView thread) {
    ThreadState state = thread.id() < threads.length ? threads[thread.id()] : null;
    return state == null ? start(thread.id()) : state;
  }

  private ThreadState start(int thread) {
    if (thread >= threads.length) {
      threads = Arrays.copyOf(threads, 2 * thread + 1);
    }
    VectorClock clock = threadClock(thread);
    ThreadState state = new ThreadState(thread, clock, predecessorsOf(clock));
    threads[thread] = state;
    return state;
  }

  private VectorClock threadClock(int thread) {
    while (threadClocks.size() <= thread) {
      threadClocks.add(new VectorClock());
    }
    return threadClocks.get(thread);
  }

  final VectorClock objectClock(int object) {
    if (object >= objectClocks.length) {
      objectClocks = Arrays.copyOf(objectClocks, 2 * object);
    }
    VectorClock clock = objectClocks[object];
    if (clock == null) {
      clock = new VectorClock();
      objectClocks[object] = clock;
    }
    return clock;
  }
}
