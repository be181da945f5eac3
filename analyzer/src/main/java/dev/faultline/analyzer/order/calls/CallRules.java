package dev.faultline.analyzer.order.calls;

import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongLongHashMap;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.order.threads.ThreadRules;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Hook;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What each synchronisation call means. A call ends the region and releases on entry, and acquires
 * on a successful return. The calls that libc and the loader make for themselves mean nothing.
 */
public final class CallRules {
  /** Stands for the loader's lock; no object of the program lies there. */
  private static final long LOADER_KEY = -1;

  /** Stands for the counts of the libraries' users, which dlclose lowers. */
  private static final long UNLOAD_KEY = -2;

  /** The state behind one address. A primitive uses the fields of its kind. */
  private static final class Primitive {
    final SyncObject object;

    /** An rwlock's read-unlocks, which only writers acquire. */
    @Nullable SyncObject readers;

    /** The thread inside an initialiser. */
    int owner = -1;

    /** Who took a lock last, and how often it has been taken and not given up. */
    int locker = -1;

    int holds;
    int readHolds;
    int waiters;
    @Nullable Generation filling;

    Primitive(SyncObject object) {
      this.object = object;
    }
  }

  /** The threads that meet at a barrier once. */
  private static final class Generation {
    final SyncObject object;
    int inside;
    boolean open;

    Generation(SyncObject object) {
      this.object = object;
    }
  }

  private final StepWriter steps;
  private final Ordering ordering;
  private final ThreadRules threads;
  private final RangeMap<Primitive> primitives = new RangeMap<>();
  private final Map<Integer, Generation> barrierOf = new HashMap<>();
  private final LongLongHashMap streamOfCookie = new LongLongHashMap();
  private final LongHashSet exitHandlers = new LongHashSet();

  public CallRules(StepWriter steps, Ordering ordering, ThreadRules threads) {
    this.steps = steps;
    this.ordering = ordering;
    this.threads = threads;
  }

  public void apply(CallChange change) {
    if (change.call().hook() == Hook.OPENS_COOKIE_STREAM && change.result() != 0) {
      streamOfCookie.put(change.call().first(), change.result());
    } else if (orders(change.call())) {
      switch (change.phase()) {
        case ENTERED -> entered(change.thread(), change.call());
        case RETURNED -> returned(change.thread(), change.call(), change.result());
        case ABANDONED -> abandoned(change.thread(), change.call());
      }
    }
  }

  private void entered(int thread, Call call) {
    Hook hook = Objects.requireNonNull(call.hook());
    if (hook == Hook.SYNC_RESET || hook == Hook.SYNC_DESTROY) {
      forget(call.first(), call.first() + 1);
      return;
    }
    boolean inPthreads =
        hook != Hook.LOADER && hook != Hook.DEFERS_TO_EXIT && hook != Hook.STREAM_CALLBACK;
    steps.add(thread, Step.END_REGION, inPthreads ? 1 : 0);
    switch (hook) {
      case UNLOCK, RW_UNLOCK -> unlockEither(thread, at(thread, call.first()), hook);
      case COND_WAIT -> {
        at(thread, call.first()).waiters++;
        unlock(thread, at(thread, call.second()));
      }
      case COND_SIGNAL -> {
        Primitive condition = at(thread, call.first());
        if (condition.waiters > 0) {
          ordering.release(thread, condition.object);
        }
      }
      case SEM_POST, HAPPENS_BEFORE -> ordering.release(thread, at(thread, call.first()).object);
      case DEFERS_TO_EXIT -> {
        exitHandlers.add(call.first());
        ordering.release(thread, at(thread, call.first()).object);
      }
      case LOADER -> {
        if (unloads(call)) {
          ordering.release(thread, at(thread, UNLOAD_KEY).object);
        }
      }
      case STREAM_CALLBACK -> ordering.acquire(thread, streamOf(thread, call));
      case BARRIER_WAIT -> arrive(thread, at(thread, call.first()));
      default -> {}
    }
  }

  private void returned(int thread, Call call, long result) {
    Hook hook = Objects.requireNonNull(call.hook());
    if (hook == Hook.COND_WAIT) {
      wakeUp(thread, call, result == 0);
    } else if (hook == Hook.ONCE || hook == Hook.LOADER) {
      Primitive guard = guardOf(thread, call);
      if (hook == Hook.ONCE || guard.owner == thread) {
        finishInitialiser(guard);
      }
      ordering.acquire(thread, guard.object);
    } else if (hook == Hook.BARRIER_WAIT) {
      depart(thread);
    } else if (hook == Hook.STREAM_CALLBACK) {
      leaveStream(thread, call);
    } else if (result == 0) {
      succeeded(thread, hook, call.first());
    }
  }

  private void abandoned(int thread, Call call) {
    if (call.hook() == Hook.COND_WAIT) {
      // A cancelled wait takes the mutex again before the clean-up handlers run.
      wakeUp(thread, call, false);
    } else if (call.hook() == Hook.STREAM_CALLBACK) {
      leaveStream(thread, call);
    } else if (callsBack(call) && guardOf(thread, call).owner == thread) {
      finishInitialiser(guardOf(thread, call));
    }
  }

  /** Whether {@link #calledBack} must hear of the program's code that runs inside the call. */
  public boolean awaitsCallback(Call call) {
    return callsBack(call) || (call.hook() == Hook.RUNS_EXIT_HANDLERS && !exitHandlers.isEmpty());
  }

  private static boolean callsBack(Call call) {
    return orders(call) && (call.hook() == Hook.ONCE || call.hook() == Hook.LOADER);
  }

  /** A block of the program's runs inside such a call. Returns whether later ones matter too. */
  public boolean calledBack(int thread, Call call, long pc) {
    if (call.hook() == Hook.RUNS_EXIT_HANDLERS) {
      if (exitHandlers.contains(pc)) {
        ordering.acquire(thread, at(thread, pc).object);
      }
      return true;
    }
    Primitive guard = guardOf(thread, call);
    if (guard.owner != thread) {
      finishInitialiser(guard);
      ordering.acquire(thread, guard.object);
      if (unloads(call)) {
        // Destructors run only when all other users have closed the library.
        ordering.acquire(thread, at(thread, UNLOAD_KEY).object);
      }
      steps.run(thread);
      guard.owner = thread;
    }
    return false;
  }

  /** The thread gives oneTBB a task, whose queues pass it on with plain loads and stores. */
  public void spawn(int thread, long task) {
    steps.add(thread, Step.END_REGION);
    ordering.release(thread, at(thread, task).object);
  }

  public void beginSpawned(int thread, long task) {
    Primitive spawned = primitives.get(task);
    if (spawned != null) {
      primitives.remove(task, task + 1);
      steps.add(thread, Step.END_REGION);
      ordering.acquire(thread, spawned.object);
      ordering.retire(spawned.object);
    }
  }

  /** The objects in this range are gone. */
  public void forget(long start, long end) {
    List<Primitive> gone = primitives.remove(start, end);
    for (int i = gone.size() - 1; i >= 0; i--) {
      Primitive primitive = gone.get(i);
      ordering.retire(primitive.object);
      if (primitive.readers != null) {
        ordering.retire(primitive.readers);
      }
    }
  }

  private static boolean orders(Call call) {
    return switch (Objects.requireNonNull(call.hook())) {
      case ALLOCATE,
          FREE,
          LEND_BUFFER,
          STRING,
          DUPLICATE,
          ALLOCATOR_WORK,
          BLOCK_SIZE,
          CHANGES_STATE,
          READS_STATE,
          USES_STREAM,
          CLOSES_STREAM,
          CLOSES_DESCRIPTOR,
          OPENS_COOKIE_STREAM,
          RUNS_EXIT_HANDLERS,
          THREAD_DETACH,
          ASYNCHRONOUS_WORK ->
          false;
      // A thread is a thread, whoever starts it.
      case THREAD_CREATE, THREAD_JOIN -> true;
      // In a static program atexit is libc's own code.
      case DEFERS_TO_EXIT -> true;
      case STREAM_CALLBACK -> call.caller() == Owner.LIBC;
      default -> BlockTable.synchronises(call.caller());
    };
  }

  private void succeeded(int thread, Hook hook, long argument) {
    switch (hook) {
      case LOCK, WRITE_LOCK -> lock(thread, at(thread, argument));
      case READ_LOCK -> {
        Primitive lock = at(thread, argument);
        lock.readHolds++;
        ordering.shared(thread, lock.object, lock.object.id, Step.READ_LOCK, 0);
      }
      case HAPPENS_AFTER -> ordering.acquire(thread, at(thread, argument).object);
      case SEM_WAIT -> ordering.acquire(thread, at(thread, argument).object, Step.SEMAPHORE);
      case THREAD_JOIN -> threads.join(thread, argument);
      default -> {}
    }
  }

  private void lock(int thread, Primitive lock) {
    if (lock.holds > 0 && lock.locker != thread && threads.hasExited(lock.locker)) {
      // Its holder has died, and the kernel has handed the robust mutex on.
      threads.join(thread, lock.locker);
      lock.holds = 0;
    }
    if (lock.readers != null) {
      ordering.exclusively(thread, lock.readers, lock.object.id, Step.ACQUIRE, 0);
    }
    ordering.lock(thread, lock.object);
    lock.locker = thread;
    lock.holds++;
  }

  private void unlock(int thread, Primitive lock) {
    lock.holds = Math.max(0, lock.holds - 1);
    ordering.unlock(thread, lock.object);
  }

  /** A declared lock may have one function that gives it up in both modes. */
  private void unlockEither(int thread, Primitive lock, Hook hook) {
    if ((lock.holds > 0 && lock.locker == thread) || (hook == Hook.UNLOCK && lock.readHolds == 0)) {
      unlock(thread, lock);
      return;
    }
    lock.readHolds = Math.max(0, lock.readHolds - 1);
    if (lock.readers == null) {
      lock.readers = ordering.create(thread);
    }
    ordering.shared(thread, lock.readers, Step.RECORDED_ORDER, Step.UNLOCK, lock.object.id);
  }

  private void wakeUp(int thread, Call call, boolean signalled) {
    // The condition may be destroyed as soon as it is signalled.
    Primitive condition = primitives.get(call.first());
    if (condition != null && condition.waiters > 0) {
      condition.waiters--;
      if (signalled) {
        ordering.acquire(thread, condition.object, Step.CONDITION);
      }
    }
    lock(thread, at(thread, call.second()));
  }

  private void arrive(int thread, Primitive barrier) {
    Generation generation = barrier.filling;
    if (generation == null || generation.open) {
      generation = new Generation(ordering.create(thread));
      barrier.filling = generation;
    }
    generation.inside++;
    barrierOf.put(thread, generation);
    ordering.shared(thread, generation.object, Step.RECORDED_ORDER, Step.RELEASE, 0);
  }

  /** The first thread to leave shows that its generation is complete. */
  private void depart(int thread) {
    Generation generation = barrierOf.remove(thread);
    if (generation == null) {
      return;
    }
    if (generation.open) {
      ordering.acquire(thread, generation.object, Step.BARRIER);
    } else {
      generation.open = true;
      ordering.gather(thread, generation.object);
    }
    if (--generation.inside == 0) {
      ordering.retire(generation.object);
    }
  }

  /** Another thread may see an initialiser's work before the call around it has returned. */
  private void finishInitialiser(Primitive guard) {
    if (guard.owner >= 0 && !threads.hasExited(guard.owner)) {
      steps.add(guard.owner, Step.END_REGION);
      ordering.release(guard.owner, guard.object);
    }
    guard.owner = -1;
  }

  private static boolean unloads(Call call) {
    return call.hook() == Hook.LOADER && call.first() != 0;
  }

  /** stdio holds a stream's lock, the one that flockfile takes, while it calls the stream back. */
  private SyncObject streamOf(int thread, Call callback) {
    return at(thread, streamOfCookie.get(callback.first())).object;
  }

  private void leaveStream(int thread, Call callback) {
    steps.add(thread, Step.END_REGION);
    ordering.release(thread, streamOf(thread, callback));
  }

  private Primitive guardOf(int thread, Call call) {
    return at(thread, call.hook() == Hook.LOADER ? LOADER_KEY : call.first());
  }

  private Primitive at(int thread, long address) {
    Primitive primitive = primitives.get(address);
    if (primitive == null) {
      primitive = new Primitive(ordering.create(thread));
      primitive.object.address = address;
      primitives.put(address, address + 1, primitive);
    }
    return primitive;
  }
}
