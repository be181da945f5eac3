package dev.faultline.models.schemes.hb;

import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Happens-before with less order: one critical section precedes the next on its lock only if (a)
 * they conflict, or (b) its beginning precedes the other's end. Order composes with happens-before
 * on both sides. Accesses are checked as in {@code hb}, against the clock of a thread's
 * predecessors.
 *
 * <p>From "Dynamic Race Prediction in Linear Time", PLDI 2017. The paper knows only locks. Every
 * other edge counts in full here, and so does a lock that another thread gives up.
 */
final class WeakCausalPrecedence extends HappensBefore {
  private static final MetricGroup GROUP = MetricGroup.table("Critical sections");

  private @Nullable LockHistory[] locks = new LockHistory[64];
  private final RecentGuardedBytes recent = new RecentGuardedBytes();
  private long handOvers;
  private long freeHandOvers;

  WeakCausalPrecedence(AccessHistory history) {
    super(history);
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    List<CriticalSection> sections = state(thread).locks.sections;
    int locksHeld = sections.size();
    int checked = from;
    recent.switchTo(thread.id());
    for (int i = from; i < to && locksHeld > 0; i++) {
      int bits = batch.bits[i];
      boolean mayConflict =
          (bits & AccessBits.UNCHECKED) == 0 && recent.add(batch.address[i], bits);
      for (int held = 0; mayConflict && held < locksHeld; held++) {
        CriticalSection section = sections.get(held);
        CriticalSection earlier = section.lock.guarded.use(section, batch.address[i], bits);
        if (earlier != null) {
          // Rule (a) orders this access, and none before it.
          super.access(thread, batch, checked, i);
          checked = i;
          section.lock.follow(synchronising(thread), earlier);
        }
      }
    }
    super.access(thread, batch, checked, to);
  }

  /** A freed block may be huge, so it is taken to conflict with the section before. */
  @Override
  public void implied(ThreadView thread, Implied kind, long address, long length, long site) {
    int bits =
        (int) Math.min(length, AccessBits.MAX_SIZE) | (kind == Implied.READ ? 0 : AccessBits.WRITE);
    List<CriticalSection> sections = state(thread).locks.sections;
    boolean mayOrder =
        kind != Implied.REUSE
            && kind != Implied.ALLOCATE
            && !(kind == Implied.READ && history.hearsExtraReads());
    for (int held = 0; held < sections.size() && mayOrder; held++) {
      LockHistory lock = sections.get(held).lock;
      CriticalSection earlier =
          kind == Implied.FREE ? lock.latest : lock.guarded.use(sections.get(held), address, bits);
      if (earlier != null) {
        lock.follow(synchronising(thread), earlier);
      }
    }
    super.implied(thread, kind, address, length, site);
  }

  @Override
  public void lock(ThreadView thread, int object, long site) {
    history.flush(state(thread));
    recent.clear();
    LockHistory lock = lockHistory(object);
    if (lock.open != null && lock.open.thread == thread.id()) {
      lock.open.depth++;
    } else {
      if (lock.open != null) {
        lock.signal(objectClock(object));
      }
      if (lock.latest != null && lock.latest.thread != thread.id()) {
        state(thread).locks.tookOver(object, lock.latest, site);
      }
      lock.begin(state(thread));
    }
    state(thread).clock.join(acquired(object));
  }

  @Override
  public void unlock(ThreadView thread, int object, long site) {
    LockHistory lock = lockHistory(object);
    CriticalSection section = lock.open;
    if (section == null || section.thread != thread.id()) {
      release(thread, object);
      return;
    }
    // An epoch of its own tells the section's end from any release in its course.
    state(thread).epochUsed = true;
    super.release(thread, object);
    if (--section.depth == 0) {
      CriticalSection previous = lock.latest;
      lock.end(state(thread), section, site);
      if (previous != null && previous.thread != thread.id()) {
        handOvers++;
        freeHandOvers += state(thread).follows(previous.lastEpoch()) ? 0 : 1;
      }
    }
  }

  @Override
  public void release(ThreadView thread, int object) {
    LockHistory lock = object < locks.length ? locks[object] : null;
    if (lock != null && lock.open != null && lock.open.thread == thread.id()) {
      // The section has left the window, and may have read anything there.
      synchronising(thread).learn(objectClock(object));
    }
    super.release(thread, object);
    if (lock != null) {
      lock.signal(objectClock(object));
    }
  }

  @Override
  public void reset(int object) {
    super.reset(object);
    LockHistory lock = object < locks.length ? locks[object] : null;
    if (lock != null) {
      lock.signal(objectClock(object));
      locks[object] = null;
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    handOvers = 0;
    freeHandOvers = 0;
  }

  @Override
  public void measure(Measurements out) {
    super.measure(out);
    out.metric(
        GROUP,
        "hand_overs",
        "Hand-overs",
        (double) handOvers,
        "operations",
        "Critical sections that follow one of another thread on the same lock");
    out.metric(
        GROUP,
        "free_hand_overs",
        "Free hand-overs",
        Measurements.percent((double) freeHandOvers, (double) handOvers),
        "%",
        "Those whose order nothing forced");
  }

  @Override
  VectorClock predecessorsOf(VectorClock atStart) {
    return atStart.copy();
  }

  private LockHistory lockHistory(int object) {
    if (object >= locks.length) {
      locks = Arrays.copyOf(locks, 2 * object);
    }
    LockHistory lock = locks[object];
    if (lock == null) {
      lock = new LockHistory(objectClock(object).copy());
      locks[object] = lock;
    }
    return lock;
  }
}
