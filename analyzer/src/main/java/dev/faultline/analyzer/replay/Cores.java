package dev.faultline.analyzer.replay;

import dev.faultline.models.Scheme;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives each thread a core for life, and shares cores round-robin when there are too few. */
final class Cores {
  private static final class Core {
    int threads;

    /** The thread that has the core now. */
    @Nullable ReplayThread holder;

    /** The live thread that the model last saw here. */
    @Nullable ReplayThread resident;

    long quantumEnd;

    /** When the last thread to give the core up did so. */
    long freeSince;

    final ArrayDeque<ReplayThread> queue = new ArrayDeque<>();
  }

  private final List<Core> cores = new ArrayList<>();
  private final int limit;
  private final long quantum;

  /** A limit of 0 stands for none. */
  Cores(int limit, long quantum) {
    this.limit = limit == 0 ? Integer.MAX_VALUE : limit;
    this.quantum = quantum;
  }

  boolean areShared() {
    return limit != Integer.MAX_VALUE;
  }

  void assign(ReplayThread thread) {
    int best = 0;
    for (int i = 1; i < cores.size() && cores.get(best).threads > 0; i++) {
      if (cores.get(i).threads < cores.get(best).threads) {
        best = i;
      }
    }
    boolean needsAnother = cores.isEmpty() || (cores.get(best).threads > 0 && cores.size() < limit);
    assign(thread, needsAnother ? cores.size() : best);
  }

  void assign(ReplayThread thread, int core) {
    while (cores.size() <= core) {
      cores.add(new Core());
    }
    cores.get(core).threads++;
    thread.core = core;
  }

  /** Whether the thread may run now. If not, it queues until {@link #leave} hands it back. */
  boolean admits(ReplayThread thread) {
    Core core = cores.get(thread.core);
    if (core.holder != null && core.holder != thread) {
      core.queue.add(thread);
      return false;
    }
    thread.waitUntil(core.freeSince);
    return true;
  }

  /** Gives the thread its core for a quantum, unless that is taken. */
  void claim(ReplayThread thread) {
    Core core = cores.get(thread.core);
    if (core.holder == null) {
      core.holder = thread;
      core.quantumEnd = thread.clock() + quantum;
    }
  }

  /** Tells the scheme if the core last ran another thread. */
  void switchTo(ReplayThread thread, Scheme scheme) {
    Core core = cores.get(thread.core);
    ReplayThread previous = core.resident;
    if (previous != null && previous != thread) {
      scheme.contextSwitch(previous, thread);
    }
    core.resident = thread;
  }

  /** Negative unless the thread has its core. */
  long quantumLeft(ReplayThread thread) {
    Core core = cores.get(thread.core);
    return core.holder == thread ? Math.max(0, core.quantumEnd - thread.clock()) : -1;
  }

  /**
   * Gives a thread the core that it had at a cut. Its quantum is somewhat longer, for if that ended
   * just short of where it did in the run, the rest would take a context switch of its own.
   */
  void reclaim(ReplayThread thread, long quantumLeft) {
    Core core = cores.get(thread.core);
    core.holder = thread;
    core.quantumEnd = thread.clock() + quantumLeft + quantum / 2;
  }

  void shortenQuantum(ReplayThread thread, long cycles) {
    cores.get(thread.core).quantumEnd -= cycles;
  }

  boolean isQuantumOver(ReplayThread thread) {
    Core core = cores.get(thread.core);
    return thread.clock() >= core.quantumEnd && !core.queue.isEmpty();
  }

  /** Gives the core up, and returns the thread that is next in line for it. */
  @Nullable ReplayThread leave(ReplayThread thread) {
    Core core = cores.get(thread.core);
    core.holder = null;
    core.freeSince = thread.clock();
    return core.queue.poll();
  }

  void unassign(ReplayThread thread) {
    Core core = cores.get(thread.core);
    core.threads--;
    core.resident = core.resident == thread ? null : core.resident;
  }
}
