package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.order.threads.ThreadRules;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.address.RangeMap;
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

  /** The state behind one address. A primitive uses the fields of its kind. */
  private static final class Primitive {
    final SyncObject object;

    /** An rwlock's read-unlocks, which only writers acquire. */
    @Nullable SyncObject readers;

    /** The holder of an rwlock's write lock, or the thread inside an initialiser. */
    int owner = -1;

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

  public CallRules(StepWriter steps, Ordering ordering, ThreadRules threads) {
    this.steps = steps;
    this.ordering = ordering;
    this.threads = threads;
  }

  public void apply(CallChange change) {
    if (orders(change.call())) {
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
    steps.add(thread, Step.END_REGION, hook == Hook.LOADER ? 0 : 1);
    switch (hook) {
      case UNLOCK -> ordering.unlock(thread, at(thread, call.first()).object);
      case RW_UNLOCK -> unlockEither(thread, at(thread, call.first()));
      case COND_WAIT -> {
        at(thread, call.first()).waiters++;
        ordering.unlock(thread, at(thread, call.second()).object);
      }
      case COND_SIGNAL -> {
        Primitive condition = at(thread, call.first());
        if (condition.waiters > 0) {
          ordering.release(thread, condition.object);
        }
      }
      case SEM_POST -> ordering.release(thread, at(thread, call.first()).object);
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
    } else if (result == 0) {
      succeeded(thread, hook, call.first());
    }
  }

  private void abandoned(int thread, Call call) {
    if (call.hook() == Hook.COND_WAIT) {
      // A cancelled wait takes the mutex again before the clean-up handlers run.
      wakeUp(thread, call, false);
    } else if (callsBack(call) && guardOf(thread, call).owner == thread) {
      finishInitialiser(guardOf(thread, call));
    }
  }

  public static boolean callsBack(Call call) {
    return orders(call) && (call.hook() == Hook.ONCE || call.hook() == Hook.LOADER);
  }

  /** The program's code runs inside pthread_once or the loader. */
  public void calledBack(int thread, Call call) {
    Primitive guard = guardOf(thread, call);
    if (guard.owner != thread) {
      finishInitialiser(guard);
      ordering.acquire(thread, guard.object);
      steps.run(thread);
      guard.owner = thread;
    }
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
          READS_STATE ->
          false;
      // A thread is a thread, whoever starts it.
      case THREAD_CREATE, THREAD_JOIN -> true;
      default -> BlockTable.synchronises(call.caller());
    };
  }

  private void succeeded(int thread, Hook hook, long argument) {
    switch (hook) {
      case LOCK -> ordering.lock(thread, at(thread, argument).object);
      case READ_LOCK -> {
        SyncObject lock = at(thread, argument).object;
        ordering.shared(thread, lock, lock.id, Step.READ_LOCK, 0);
      }
      case WRITE_LOCK -> {
        Primitive lock = at(thread, argument);
        if (lock.readers != null) {
          ordering.exclusively(thread, lock.readers, lock.object.id, Step.ACQUIRE, 0);
        }
        ordering.lock(thread, lock.object);
        lock.owner = thread;
      }
      case SEM_WAIT -> ordering.acquire(thread, at(thread, argument).object, Step.SEMAPHORE);
      case THREAD_JOIN -> threads.join(thread, argument);
      default -> {}
    }
  }

  private void unlockEither(int thread, Primitive lock) {
    if (lock.owner == thread) {
      lock.owner = -1;
      ordering.unlock(thread, lock.object);
      return;
    }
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
    ordering.lock(thread, at(thread, call.second()).object);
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

  private Primitive guardOf(int thread, Call call) {
    return at(thread, call.hook() == Hook.LOADER ? LOADER_KEY : call.first());
  }

  private Primitive at(int thread, long address) {
    Primitive primitive = primitives.get(address);
    if (primitive == null) {
      primitive = new Primitive(ordering.create(thread));
      primitives.put(address, address + 1, primitive);
    }
    return primitive;
  }
}
