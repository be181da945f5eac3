package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.models.result.Bug;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.LockTraits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds wrong calls on the locks of the C library. The lock's own state must bear each one out,
 * since a lock can begin anew with no call. POSIX gives some wrong calls an error, and a program
 * that looks at the result may rely on that.
 */
final class LockMisuse {
  static final String AFTER_LAST_USE =
      "Destroy the lock only after its last use, or initialise it again.";

  private static final String ONLY_HOLDER =
      "Only the thread that holds a lock may give it up. To hand work from one thread to another, use a semaphore or a condition variable.";

  /** A wrong call that counts unless its result is used. */
  private record Refused(long code, Clue clue) {}

  /** The addresses that {@link DestroyedUses} should look at. */
  final LongHashSet perhapsDestroyed = new LongHashSet();

  private final Locks locks;
  private final Clues clues;
  private final ValueFlow flow;
  private final Map<Integer, Refused> inCall = new HashMap<>();
  private final Map<Integer, Refused> returned = new HashMap<>();

  LockMisuse(Locks locks, Clues clues, ValueFlow flow) {
    this.locks = locks;
    this.clues = clues;
    this.flow = flow;
  }

  /** It comes before the locks hear of the call. */
  void follow(Cursor cursor, CallChange change) {
    if (change.phase() == CallChange.Phase.ENTERED) {
      if (LockTraits.showState(Locks.traitsAt(cursor))
          && BlockTable.synchronises(change.call().caller())) {
        entered(cursor, change.call(), Locks.traitsAt(cursor));
      }
    } else if (!inCall.isEmpty()) {
      Refused refused = inCall.remove(cursor.thread);
      if (refused != null && change.result() != 0) {
        returned.put(cursor.thread, refused);
      }
    }
  }

  void blocks(Cursor cursor, int end) {
    Refused refused = returned.isEmpty() ? null : returned.remove(cursor.thread);
    if (refused != null && !flow.isResultUsed(cursor, end)) {
      clues.add(refused.clue().advice(), refused.code(), refused::clue);
    }
  }

  private void entered(Cursor cursor, Call call, int traits) {
    long address = Locks.addressIn(call);
    boolean isHeld = (traits & LockTraits.HELD) != 0;
    boolean isChecked = (traits & LockTraits.CHECKS_OWNER) != 0;
    if ((traits & LockTraits.DESTROYED) != 0) {
      usesDestroyed(cursor, locks.at(address));
    } else if (call.hook() == Hook.SYNC_DESTROY) {
      // A spin lock that was never initialised looks held.
      if (isHeld && !locks.at(address).holds.isEmpty()) {
        report(
            cursor,
            false,
            locks.at(address),
            "destroys %1$s",
            "destroys %1$s while it is held",
            "Destroy a lock only once it is unlocked, and no thread can still take it.");
      }
    } else if (Locks.takes(call.hook())) {
      if ((traits & LockTraits.KIND) != LockTraits.MUTEX
          && locks.at(address).destroyedAt != Moment.UNKNOWN) {
        perhapsDestroyed.add(address);
      }
      Locks.Hold own = isHeld ? ownHold(cursor.thread, address) : null;
      if (own != null
          && (traits & (LockTraits.RECURSIVE | LockTraits.TRY)) == 0
          && !(own.isShared && call.hook() == Hook.READ_LOCK)) {
        boolean isRefused =
            isChecked || ((traits & LockTraits.KIND) == LockTraits.READ_WRITE && !own.isShared);
        report(
            cursor,
            isRefused,
            own.lock,
            "locks %1$s again",
            "locks %1$s twice",
            "Give the lock up first, or split the inner function so that one part expects it to be held.");
      }
    } else if (ownHold(cursor.thread, address) == null) {
      Locks.Lock lock = locks.at(address);
      String verb =
          call.hook() == Hook.COND_WAIT
              ? "waits on a condition variable with %1$s"
              : "unlocks %1$s";
      if (!isHeld) {
        report(
            cursor,
            isChecked,
            lock,
            verb,
            verb + ", which no thread holds",
            "Take the lock on every path that leads here, and give it up only once.");
      } else if (!lock.holds.isEmpty()) {
        // With no known holder, it was taken before a fork, or at another address.
        report(cursor, isChecked, lock, verb, verb + ", which another thread holds", ONLY_HOLDER);
      }
    }
  }

  private Locks.@Nullable Hold ownHold(int thread, long address) {
    List<Locks.Hold> holds = locks.heldBy(thread);
    for (int i = holds.size() - 1; i >= 0; i--) {
      if (holds.get(i).lock.subject.address() == address) {
        return holds.get(i);
      }
    }
    return null;
  }

  private void usesDestroyed(Cursor cursor, Locks.Lock lock) {
    report(cursor, false, lock, "uses %1$s", "uses %1$s after it was destroyed", AFTER_LAST_USE);
  }

  private void report(
      Cursor cursor, boolean isRefused, Locks.Lock lock, String role, String deed, String advice) {
    Supplier<Clue> clue =
        () -> {
          List<Clue.Spot> spots = new ArrayList<>(List.of(new Clue.Spot(role, cursor.moment())));
          lock.holds.forEach(hold -> spots.add(new Clue.Spot("took %1$s", hold.moment)));
          if ((Locks.traitsAt(cursor) & LockTraits.DESTROYED) != 0) {
            spots.add(new Clue.Spot("destroyed %1$s", lock.destroyedAt));
          }
          return new Clue(
              Bug.Kind.MUTEX_MISUSE,
              "Thread " + cursor.thread + " " + deed + ".",
              advice,
              List.of(lock.subject),
              spots);
        };
    if (isRefused) {
      inCall.put(cursor.thread, new Refused(cursor.recentCode(), clue.get()));
    } else {
      clues.add(advice, cursor.recentCode(), clue);
    }
  }
}
