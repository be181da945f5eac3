package dev.faultline.models.schemes.avalon;

import dev.faultline.models.ModelThread;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds cycles of waiting threads by edge chasing. A thread waits for one thing at a time: another
 * thread's region, or the synchronisation that it depended on in the recording.
 */
final class WaitForGraph {
  /** Whom a thread at a lock is taken to wait for. */
  enum LockEdge {
    /** The lock's holder, if any, as in a real execution. */
    HOLDER,
    /** The thread that had the lock before it in the recording, as in this replay. */
    RECORDED_ORDER
  }

  private final Threads threads;
  private final List<ModelThread> path = new ArrayList<>();
  private final List<RegionThread> waiters = new ArrayList<>();

  /** By thread id. A position is valid if the path has that thread there. */
  private final int[] positions;

  WaitForGraph(Threads threads, int threadCount) {
    this.threads = threads;
    positions = new int[threadCount];
  }

  /**
   * The threads that wait on a conflict in the cycle that the start's edges lead into, in the
   * cycle's order. The list is empty if there is no cycle, and the next call reuses it.
   */
  List<RegionThread> cycleFrom(ModelThread start, LockEdge lockEdge) {
    path.clear();
    waiters.clear();
    for (ModelThread thread = start; thread != null; thread = next(thread, lockEdge)) {
      int position = positions[thread.id()];
      if (position < path.size() && path.get(position).id() == thread.id()) {
        collectWaiters(position);
        break;
      }
      positions[thread.id()] = path.size();
      path.add(thread);
    }
    return waiters;
  }

  private @Nullable ModelThread next(ModelThread thread, LockEdge lockEdge) {
    RegionThread state = threads.find(thread);
    if (state != null && state.awaits != null) {
      return state.awaits.other.steered();
    }
    if (lockEdge == LockEdge.HOLDER && thread.awaitsLockTurn()) {
      return thread.awaitedLockHolder();
    }
    return thread.awaited();
  }

  private void collectWaiters(int from) {
    for (int position = from; position < path.size(); position++) {
      RegionThread state = threads.find(path.get(position));
      if (state != null && state.awaits != null) {
        waiters.add(state);
      }
    }
  }
}
