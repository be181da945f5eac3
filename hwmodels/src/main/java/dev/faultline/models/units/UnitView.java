package dev.faultline.models.units;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Host;
import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.UnitListener;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.UnitMemory;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes a replay on to a model, with each unit of work as a thread of its own. What a thread does
 * inside the OpenMP runtime is left out, so the runtime's own locks and atomics hide no race.
 *
 * <p>A chunk, section or single block shares the private variables of the thread that runs it. Its
 * accesses to those go to its home, which is that thread's implicit task, and its edges to both.
 */
public final class UnitView implements Watcher, UnitListener, WarmsUp {
  private record Unit(int id, ThreadView thread) implements ThreadView {
    @Override
    public int core() {
      return thread.core();
    }

    @Override
    public long clock() {
      return thread.clock();
    }

    @Override
    public long instructions() {
      return thread.instructions();
    }

    @Override
    public boolean isOwnStack(long address) {
      return thread.isOwnStack(address);
    }
  }

  private static final class Runner {
    final OwnMemory own = new OwnMemory();
    final List<Unit> units = new ArrayList<>();
    @Nullable ThreadView unit;
    @Nullable ThreadView home;
    long threadLocals;
    long threadLocalBytes;

    /** The stack is blank from its start up to here, which spares most tasks a walk of it. */
    long stackStart;

    long blankEnd;

    /** Whom an access counts for. Every unit uses errno and the like as if it were its own. */
    @Nullable ThreadView actorAt(long address) {
      if (Long.compareUnsigned(address - threadLocals, threadLocalBytes) < 0) {
        return null;
      }
      if (address < blankEnd && address >= stackStart) {
        blankEnd = address;
      }
      return home != null && own.contains(address) ? home : unit;
    }
  }

  private final Watcher model;
  private final @Nullable Runner[] runners;
  private final IntObjectHashMap<Unit> units = new IntObjectHashMap<>();

  /** Takes a model that expects units, such as one whose host is {@link #hostOfUnits}. */
  public UnitView(int threadCount, Watcher model) {
    this.model = model;
    runners = new Runner[threadCount];
  }

  /**
   * A host that counts units as threads.
   *
   * @param threadOfUnit for each number that units take in turn, from the first after the threads'
   */
  public static Host hostOfUnits(Host host, int[] threadOfUnit) {
    return new UnitHost(host, threadOfUnit);
  }

  @Override
  public void runs(ThreadView thread, int unit, int home) {
    Runner runner = runner(thread);
    runner.unit = view(thread, unit);
    runner.home = view(thread, home);
  }

  @Override
  public void memory(ThreadView thread, UnitMemory kind, long address, long length) {
    Runner runner = runner(thread);
    switch (kind) {
      case FRAMES -> runner.own.begin(address, length);
      case BLOCK -> runner.own.add(address, length);
      case THREAD_LOCALS -> {
        runner.threadLocals = address;
        runner.threadLocalBytes = length;
      }
      case DEAD -> model.forget(address, length);
      case DEAD_FRAMES -> {
        long used = Math.max(address, runner.blankEnd);
        if (used < address + length) {
          model.forget(used, address + length - used);
          runner.stackStart = address;
          runner.blankEnd = address + length;
        }
      }
    }
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    Runner runner = runner(thread);
    if (runner.unit == thread) {
      runner.blankEnd = 0;
      model.access(thread, batch, from, to);
    } else if (runner.unit != null) {
      int end;
      for (int start = from; start < to; start = end) {
        ThreadView actor = runner.actorAt(batch.address[start]);
        end = start + 1;
        while (end < to && runner.actorAt(batch.address[end]) == actor) {
          end++;
        }
        if (actor != null) {
          model.access(actor, batch, start, end);
        }
      }
    }
  }

  @Override
  public void implied(ThreadView thread, Implied kind, long address, long length, long site) {
    ThreadView actor = kind == Implied.REUSE ? thread : runner(thread).actorAt(address);
    if (actor != null) {
      model.implied(actor, kind, address, length, site);
    }
  }

  @Override
  public void unitAcquire(ThreadView thread, int object) {
    acquire(thread, object);
  }

  @Override
  public void unitRelease(ThreadView thread, int object) {
    release(thread, object);
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    Runner runner = runner(thread);
    if (runner.home != null) {
      model.acquire(runner.home, object);
    }
    if (runner.unit != null) {
      model.acquire(runner.unit, object);
    }
  }

  @Override
  public void release(ThreadView thread, int object) {
    Runner runner = runner(thread);
    if (runner.home != null) {
      model.release(runner.home, object);
    }
    if (runner.unit != null) {
      model.release(runner.unit, object);
    }
  }

  @Override
  public void lock(ThreadView thread, int object, long site) {
    Runner runner = runner(thread);
    if (runner.home != null) {
      model.acquire(runner.home, object);
    }
    if (runner.unit != null) {
      model.lock(runner.unit, object, site);
    }
  }

  @Override
  public void unlock(ThreadView thread, int object, long site) {
    Runner runner = runner(thread);
    if (runner.home != null) {
      model.release(runner.home, object);
    }
    if (runner.unit != null) {
      model.unlock(runner.unit, object, site);
    }
  }

  @Override
  public void fork(ThreadView parent, int child) {
    Runner runner = runner(parent);
    if (runner.home != null) {
      model.fork(runner.home, child);
    }
    if (runner.unit != null) {
      model.fork(runner.unit, child);
    }
  }

  @Override
  public void join(ThreadView thread, int child) {
    Runner runner = runner(thread);
    if (runner.home != null) {
      model.join(runner.home, child);
    }
    if (runner.unit != null) {
      model.join(runner.unit, child);
    }
  }

  @Override
  public void endRegion(ThreadView thread) {
    ThreadView unit = runner(thread).unit;
    if (unit != null) {
      model.endRegion(unit);
    }
  }

  @Override
  public void threadStarted(ThreadView thread) {
    model.threadStarted(thread);
  }

  @Override
  public void threadEnded(ThreadView thread) {
    runner(thread).units.forEach(model::threadEnded);
    model.threadEnded(thread);
    runners[thread.id()] = null;
  }

  @Override
  public void reset(int object) {
    model.reset(object);
  }

  @Override
  public void forget(long address, long length) {
    model.forget(address, length);
  }

  @Override
  public void finish() {
    model.finish();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    if (model instanceof WarmsUp counting) {
      counting.restartCounts(cycle, instructions);
    }
  }

  @Override
  public void measure(Measurements out) {
    model.measure(out);
  }

  private Runner runner(ThreadView thread) {
    Runner runner = runners[thread.id()];
    if (runner == null) {
      runner = new Runner();
      runner.unit = thread;
      runners[thread.id()] = runner;
    }
    return runner;
  }

  private @Nullable ThreadView view(ThreadView thread, int number) {
    if (number < runners.length) {
      return number == NONE ? null : thread;
    }
    Unit unit = units.get(number);
    if (unit == null) {
      unit = new Unit(number, thread);
      units.put(number, unit);
      runner(thread).units.add(unit);
    }
    return unit;
  }
}
