package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.event.Annotation;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.LockTraits;
import dev.faultline.trace.event.Stated;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who holds which lock, and who is asking for one, at one moment of a walk. */
final class Locks {
  /** One life of a lock. */
  static final class Lock {
    final Clue.Subject subject;
    final List<Hold> holds = new ArrayList<>(1);
    long destroyedAt = Moment.UNKNOWN;
    boolean isGone;

    /** The {@link LockGraph}'s node for it, once it has one. */
    LockGraph.@Nullable Node node;

    Lock(Clue.Subject subject) {
      this.subject = subject;
    }

    @Nullable Hold holdOf(int thread) {
      for (int i = 0; i < holds.size(); i++) {
        if (holds.get(i).thread == thread) {
          return holds.get(i);
        }
      }
      return null;
    }
  }

  /** A critical section, from the request on. */
  static final class Hold {
    final Lock lock;
    final int thread;
    final boolean isShared;
    final int traits;
    final long moment;
    int depth = 1;

    /** Its number in the {@link SyncLog}. */
    int section;

    Hold(Lock lock, int thread, boolean isShared, int traits, long moment) {
      this.lock = lock;
      this.thread = thread;
      this.isShared = isShared;
      this.traits = traits;
      this.moment = moment;
    }

    boolean excludes(Hold other) {
      return lock == other.lock && !(isShared && other.isShared);
    }
  }

  /** Hears of critical sections. */
  interface Listener {
    /** The thread already has the outer ones. */
    void taken(Cursor cursor, Hold hold, List<Hold> outer);

    default void givenUp(Hold hold) {}
  }

  private static final class Holder {
    final List<Hold> holds = new ArrayList<>();
    @Nullable Hold request;
  }

  private static final Stated[] STATED = Stated.values();

  /** Whether the recorder was too old to say what a call was like. */
  boolean lacksTraits;

  private final AddressSpace memory;
  private final Listener listener;
  private final RangeMap<Lock> locks = new RangeMap<>();
  private final PerThread<Holder> holders = new PerThread<>(thread -> new Holder());

  Locks(AddressSpace memory, Listener listener) {
    this.memory = memory;
    this.listener = listener;
  }

  /** The lock that a call is about, if it is about one. */
  static long addressIn(Call call) {
    return call.hook() == Hook.COND_WAIT ? call.second() : call.first();
  }

  /** Of the call that the cursor's event enters. */
  static int traitsAt(Cursor cursor) {
    return (int) cursor.argument(3);
  }

  static boolean takes(@Nullable Hook hook) {
    return hook == Hook.LOCK || hook == Hook.READ_LOCK || hook == Hook.WRITE_LOCK;
  }

  List<Hold> heldBy(int thread) {
    return holders.get(thread).holds;
  }

  /** What the thread's open call will hold when it returns. */
  @Nullable Hold requestOf(int thread) {
    return holders.get(thread).request;
  }

  Lock at(long address) {
    Lock lock = locks.get(address);
    if (lock == null) {
      lock = new Lock(new Clue.Subject("lock", address, memory.lifeAt(address)));
      locks.put(address, address + 1, lock);
    }
    return lock;
  }

  void follow(Cursor cursor, @Nullable CallChange change, @Nullable LifeChange life) {
    if (life != null && life.life().kind() == Life.Kind.FREED) {
      forget(life.life().start(), life.life().end());
    }
    if (change != null && change.phase() == CallChange.Phase.ENTERED) {
      entered(cursor, change.call());
    } else if (change != null
        && (takes(change.call().hook()) || change.call().hook() == Hook.COND_WAIT)) {
      left(cursor, change);
    } else if (cursor.eventType() == EventType.ANNOTATION) {
      annotated(cursor, Annotation.ofCode(cursor.argument(0)));
    } else if (cursor.eventType() == EventType.STATED) {
      stated(cursor, STATED[(int) cursor.argument(0)]);
    }
  }

  private void entered(Cursor cursor, Call call) {
    Hook hook = call.hook();
    int traits = traitsAt(cursor);
    if (hook == Hook.UNLOCK || hook == Hook.RW_UNLOCK || hook == Hook.COND_WAIT) {
      giveUp(cursor.thread, addressIn(call), traits);
    }
    if ((takes(hook) || hook == Hook.COND_WAIT) && BlockTable.synchronises(call.caller())) {
      lacksTraits |= traits == 0;
      holders.get(cursor.thread).request =
          new Hold(
              at(addressIn(call)), cursor.thread, hook == Hook.READ_LOCK, traits, cursor.moment());
    } else if (hook == Hook.SYNC_RESET) {
      forget(call.first(), call.first() + 1);
    } else if (hook == Hook.SYNC_DESTROY
        && LockTraits.showState(traits)
        && (traits & (LockTraits.HELD | LockTraits.DESTROYED)) == 0) {
      forget(call.first(), call.first() + 1);
      at(call.first()).destroyedAt = cursor.moment();
    }
  }

  private void left(Cursor cursor, CallChange change) {
    Holder holder = holders.get(cursor.thread);
    Hold request = holder.request;
    holder.request = null;
    // A wait has its mutex again however it ends.
    if (request != null
        && !request.lock.isGone
        && (change.call().hook() == Hook.COND_WAIT
            || (change.phase() == CallChange.Phase.RETURNED && change.result() == 0))) {
      take(cursor, request);
    }
  }

  /** An annotation does not say whether the lock was only tried. */
  private void annotated(Cursor cursor, Annotation annotation) {
    long address = cursor.argument(1);
    if (address < 0 || address == Long.MAX_VALUE) {
      return;
    }
    if (annotation.takesLock(cursor.argument(2))) {
      take(
          cursor,
          new Hold(
              at(address),
              cursor.thread,
              annotation.sharesLock(cursor.argument(2)),
              0,
              cursor.moment()));
    } else if (annotation == Annotation.UNLOCK) {
      giveUp(cursor.thread, address, 0);
    }
  }

  private void stated(Cursor cursor, Stated operation) {
    if (operation == Stated.ACQUIRE) {
      take(
          cursor,
          new Hold(
              at(cursor.argument(1)), cursor.thread, false, LockTraits.OTHER, cursor.moment()));
    } else if (operation == Stated.RELEASE) {
      giveUp(cursor.thread, cursor.argument(1), 0);
    }
  }

  private void take(Cursor cursor, Hold hold) {
    Hold own = hold.lock.holdOf(hold.thread);
    boolean nests =
        !LockTraits.showState(hold.traits)
            || hold.isShared
            || (hold.traits & LockTraits.RECURSIVE) != 0;
    if (own != null && nests) {
      own.depth++;
      return;
    }
    // It could not have got the lock unless these were over: their thread has died, say.
    for (int i = hold.lock.holds.size() - 1; i >= 0; i--) {
      if (hold.excludes(hold.lock.holds.get(i))) {
        end(hold.lock.holds.get(i));
      }
    }
    List<Hold> outer = heldBy(hold.thread);
    listener.taken(cursor, hold, outer);
    outer.add(hold);
    hold.lock.holds.add(hold);
  }

  private void giveUp(int thread, long address, int traits) {
    List<Hold> own = heldBy(thread);
    for (int i = own.size() - 1; i >= 0; i--) {
      if (own.get(i).lock.subject.address() == address) {
        if (--own.get(i).depth == 0) {
          end(own.get(i));
        }
        return;
      }
    }
    Lock lock = locks.get(address);
    if (lock != null && !lock.holds.isEmpty() && (traits & LockTraits.CHECKS_OWNER) == 0) {
      end(lock.holds.get(0));
    }
  }

  private void end(Hold hold) {
    hold.lock.holds.remove(hold);
    heldBy(hold.thread).remove(hold);
    listener.givenUp(hold);
  }

  private void forget(long start, long end) {
    List<Lock> gone = locks.remove(start, end);
    for (int i = 0; i < gone.size(); i++) {
      Lock lock = gone.get(i);
      lock.isGone = true;
      while (!lock.holds.isEmpty()) {
        end(lock.holds.get(0));
      }
    }
  }
}
