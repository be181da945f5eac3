package dev.faultline.analyzer.record.window;

import dev.faultline.analyzer.record.window.KeptEvents.KeptEvent;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Forgets each hooked call of a {@link WindowStart} once it has no bearing on what comes later.
 * What stays are open calls, held locks, live blocks, threads, and the state of barriers.
 */
final class CallsAtWindowStart {
  /** A call, with the kept of the calls that it makes for itself. */
  static final class Group {
    final List<KeptEvent> kept = new ArrayList<>(2);
    final Hook hook;
    final @Nullable Group outer;

    /** The calls that it has made for itself and that are still open. */
    int nested;

    /** Whether something happened in it that is never forgotten. */
    boolean pinned;

    private final long first;
    private final long second;
    private int holds = 1;
    private @Nullable Generation generation;

    Group(Hook hook, long first, long second, @Nullable Group outer) {
      this.hook = hook;
      this.first = first;
      this.second = second;
      this.outer = outer;
    }

    private void forget() {
      if (!pinned) {
        for (int i = 0; i < kept.size(); i++) {
          kept.get(i).forget();
        }
      }
    }
  }

  /** The first thread to leave a barrier parts those still inside from the next to arrive. */
  private static final class Generation {
    int inside;
    @Nullable Group firstToLeave;
  }

  private record Hold(int thread, long lock) {}

  private final Map<Hold, Group> held = new HashMap<>();
  private final Map<Long, Group> blocks = new HashMap<>();
  private final Map<Long, Generation> filling = new HashMap<>();

  void entered(Group call) {
    switch (call.hook) {
      // Another thread may own the block before the call returns.
      case FREE -> giveUp(call, blocks.remove(call.first));
      case ALLOCATE -> giveUp(call, call.second == 0 ? null : blocks.remove(call.second));
      case BARRIER_WAIT -> {
        call.generation = filling.computeIfAbsent(call.first, barrier -> new Generation());
        call.generation.inside++;
      }
      default -> {}
    }
  }

  void ended(int thread, Group call, boolean returned, long result) {
    boolean succeeded = returned && result == 0;
    boolean stays =
        switch (call.hook) {
          case THREAD_CREATE, THREAD_DETACH, LEND_BUFFER, OPENS_COOKIE_STREAM -> true;
          case THREAD_JOIN -> succeeded;
          case LOCK, READ_LOCK, WRITE_LOCK -> succeeded && lock(new Hold(thread, call.first), call);
          case UNLOCK, RW_UNLOCK -> unlock(new Hold(thread, call.first));
          case BARRIER_WAIT -> leave(call);
          case ALLOCATE -> returned && result != 0 && allocate(result, call);
          case DUPLICATE -> returned && attach(blocks.get(result), call);
          case BLOCK_SIZE -> returned && attach(blocks.get(call.first), call);
          default -> false;
        };
    if (!stays) {
      call.forget();
    }
  }

  private static void giveUp(Group call, @Nullable Group allocation) {
    if (allocation != null) {
      call.pinned |= allocation.pinned;
      allocation.forget();
    }
  }

  private boolean allocate(long block, Group call) {
    giveUp(call, blocks.put(block, call));
    return true;
  }

  private static boolean attach(@Nullable Group allocation, Group call) {
    return allocation != null && allocation.kept.addAll(call.kept);
  }

  private boolean lock(Hold hold, Group call) {
    Group first = held.putIfAbsent(hold, call);
    if (first != null) {
      first.holds++;
    }
    return first == null;
  }

  private boolean unlock(Hold hold) {
    Group lock = held.get(hold);
    if (lock != null && --lock.holds == 0) {
      held.remove(hold);
      lock.forget();
    }
    return false;
  }

  private boolean leave(Group call) {
    Generation generation = call.generation;
    if (generation == null) {
      return false;
    }
    Group first = generation.firstToLeave;
    if (first == null) {
      first = call;
      generation.firstToLeave = call;
      filling.remove(call.first);
    }
    if (--generation.inside == 0) {
      first.forget();
      return false;
    }
    return first == call;
  }
}
