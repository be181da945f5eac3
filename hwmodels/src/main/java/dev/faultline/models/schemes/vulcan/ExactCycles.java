package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.AccessLog;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Finds cycles of program order and byte dependences through any number of cores. It is not in the
 * paper, stands for no hardware, and has no limit on its room.
 *
 * <p>A dependence always ends at the access that performs later. So a cycle closes only when an
 * access performs after a later one of its own thread, and only what such an access could still
 * reach needs to be kept.
 */
final class ExactCycles {
  private static final int PRUNE_EVERY = 32;

  private final Violations violations;
  private final List<AccessLog> logs = new ArrayList<>();
  private final DependenceList dependences = new DependenceList();

  /** Copies of the performed accesses that may yet be part of a cycle. The rest are spare. */
  private final List<Access> history = new ArrayList<>();

  private int historySize;
  private int sincePruned;

  /** The earliest access that a search has reached in each core. */
  private long[] reached = new long[0];

  // A search's queue of dependences, and for each the place in it of the one before.
  private int[] queue = new int[0];
  private int[] before = new int[0];
  private boolean[] queued = new boolean[0];

  ExactCycles(Violations violations) {
    this.violations = violations;
  }

  void addCore(AccessLog log) {
    logs.add(log);
    reached = new long[logs.size()];
  }

  void perform(Access access) {
    if ((access.bits & AccessBits.UNCHECKED) != 0) {
      return;
    }
    int older = dependences.size();
    if (!access.isStale()) {
      addDependences(access);
    }
    if (older > 0 && dependences.size() > older) {
      search(dependences.get(older).destination, older);
    }
    if (historySize == history.size()) {
      history.add(new Access());
    }
    history.get(historySize++).copyFrom(access).live = AccessParts.whole(access, 0);
    if (++sincePruned == PRUNE_EVERY) {
      sincePruned = 0;
      prune();
    }
  }

  void forget(long address, long length) {
    for (int i = 0; i < historySize; i++) {
      Access past = history.get(i);
      past.live = past.touches(address, length) ? 0 : past.live;
    }
  }

  private void addDependences(Access access) {
    for (int i = 0; i < historySize; i++) {
      Access past = history.get(i);
      if (past.core == access.core || !past.touches(access.address, access.size())) {
        continue;
      }
      long shared = past.live & AccessParts.shared(past, access, 0);
      if (shared != 0 && (past.isWrite() || access.isWrite())) {
        dependences.add(past, access);
        past.live &= access.isWrite() ? ~shared : -1;
      }
    }
  }

  /** Searches breadth first, from an access back to it through its own new dependences. */
  private void search(Access start, int firstNew) {
    if (queue.length < dependences.size()) {
      queue = new int[2 * dependences.size()];
      before = new int[queue.length];
      queued = new boolean[queue.length];
    }
    Arrays.fill(queued, 0, dependences.size(), false);
    int end = 0;
    for (int at = -1; at < end; at++) {
      Access from = at < 0 ? start : dependences.get(queue[at]).destination;
      for (int i = dependences.size() - 1; i >= 0; i--) {
        if (queued[i] || !from.leadsTo(dependences.get(i).source)) {
          continue;
        }
        queued[i] = true;
        before[end] = at;
        queue[end++] = i;
        if (i >= firstNew) {
          report(end - 1, firstNew);
          return;
        }
      }
    }
  }

  private void report(int last, int firstNew) {
    List<Dependence> cycle = violations.emptyCycle();
    for (int at = last; at >= 0; at = before[at]) {
      cycle.add(dependences.get(queue[at]));
    }
    Collections.reverse(cycle);
    violations.exactCycle(cycle, isRepeat(dependences.get(queue[last]), firstNew));
  }

  /** Whether an earlier access of the thread already depends on the same source. */
  private boolean isRepeat(Dependence closing, int firstNew) {
    for (int i = 0; i < firstNew; i++) {
      Dependence older = dependences.get(i);
      if (older.source.core == closing.source.core
          && older.source.sequence == closing.source.sequence
          && older.destination.leadsTo(closing.destination)) {
        return true;
      }
    }
    return false;
  }

  /** Drops all that no unperformed access can reach. */
  private void prune() {
    for (int core = 0; core < reached.length; core++) {
      reached[core] = logs.get(core).performedPoint();
    }
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int i = 0; i < dependences.size(); i++) {
        Access to = dependences.get(i).destination;
        if (isReached(dependences.get(i).source) && !isReached(to)) {
          reached[to.core] = to.sequence;
          grew = true;
        }
      }
    }
    for (int i = dependences.size() - 1; i >= 0; i--) {
      if (!isReached(dependences.get(i).source)) {
        dependences.remove(i);
      }
    }
    for (int i = historySize - 1; i >= 0; i--) {
      Access past = history.get(i);
      if (past.live == 0 || past.sequence < reached[past.core]) {
        Collections.swap(history, i, --historySize);
      }
    }
  }

  private boolean isReached(Access end) {
    return end.sequence >= reached[end.core];
  }
}
