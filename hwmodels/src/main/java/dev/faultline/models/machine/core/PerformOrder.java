package dev.faultline.models.machine.core;

import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Merges the cores' accesses into the one order in which they take effect: by cycle, then core. */
public final class PerformOrder {
  /** A counting sort pays while there are at most this many cycles for each access. */
  private static final int MAX_CYCLES_PER_ACCESS = 16;

  private static final int FIRST_CAPACITY = 1024;

  private final MemoryModel model;

  private final Performer performer;
  private final List<AccessLog> logs = new ArrayList<>();

  // The accesses that are due, in the order of core and sequence.
  private Access[] due = new Access[FIRST_CAPACITY];
  private long[] cycles = new long[FIRST_CAPACITY];
  private int dueCount;
  private long firstCycle;
  private long lastCycle;

  private int[] order = new int[FIRST_CAPACITY];
  private int[] starts = new int[FIRST_CAPACITY];
  private long[] keys = new long[FIRST_CAPACITY];

  /** Takes the accesses in order. */
  public interface Performer {
    /** The access takes effect. Its log does not yet count it as performed. */
    void perform(Access access);

    /** Now it does, and its core's performed point may have moved. */
    void performed(Access access);
  }

  public PerformOrder(MemoryModel model, Performer performer) {
    this.model = model;
    this.performer = performer;
  }

  /** Makes the log of the next core. */
  public AccessLog addCore() {
    AccessLog log = new AccessLog(logs.size(), model);
    logs.add(log);
    return log;
  }

  /** Performs all that takes effect before a cycle, and gives the number of accesses still held. */
  public long performBefore(long cycle) {
    collect(cycle);
    if (dueCount > 0 && lastCycle - firstCycle < (long) dueCount * MAX_CYCLES_PER_ACCESS) {
      sortByCounting();
    } else {
      sortByComparing();
    }
    for (int i = 0; i < dueCount; i++) {
      perform(due[order[i]]);
    }
    long held = 0;
    for (int core = 0; core < logs.size(); core++) {
      held += logs.get(core).end() - logs.get(core).performedPoint();
    }
    return held;
  }

  /** Takes the logged accesses to a range out of all checks. */
  public void forget(long address, long length) {
    for (int core = 0; core < logs.size(); core++) {
      AccessLog log = logs.get(core);
      for (long sequence = log.oldest(); sequence < log.end(); sequence++) {
        Access access = log.at(sequence);
        if (access.touches(address, length)) {
          access.bits |= AccessBits.UNCHECKED;
        }
      }
    }
  }

  private void perform(Access access) {
    if (access.performed) {
      return;
    }
    AccessLog log = logs.get(access.core);
    if (access.isOvertaken()) {
      perform(log.at(access.sequence + access.overtakerDistance));
    }
    performer.perform(access);
    log.markPerformed(access);
    performer.performed(access);
  }

  private void collect(long before) {
    dueCount = 0;
    firstCycle = Long.MAX_VALUE;
    lastCycle = 0;
    for (int core = 0; core < logs.size(); core++) {
      AccessLog log = logs.get(core);
      makeRoom(dueCount + (int) (log.end() - log.performedPoint()));
      for (long sequence = log.performedPoint(); sequence < log.end(); sequence++) {
        Access access = log.at(sequence);
        if (access.dispatchCycle >= before) {
          break;
        }
        long cycle = access.performCycle;
        if (cycle < before && !access.performed) {
          due[dueCount] = access;
          cycles[dueCount++] = cycle;
          firstCycle = Math.min(firstCycle, cycle);
          lastCycle = Math.max(lastCycle, cycle);
        }
      }
    }
  }

  private void sortByCounting() {
    int span = (int) (lastCycle - firstCycle) + 2;
    if (starts.length < span) {
      starts = new int[2 * span];
    }
    Arrays.fill(starts, 0, span, 0);
    for (int i = 0; i < dueCount; i++) {
      starts[(int) (cycles[i] - firstCycle) + 1]++;
    }
    int sum = 0;
    for (int cycle = 0; cycle < span; cycle++) {
      sum += starts[cycle];
      starts[cycle] = sum;
    }
    for (int i = 0; i < dueCount; i++) {
      order[starts[(int) (cycles[i] - firstCycle)]++] = i;
    }
  }

  /** Sorts by rank instead of by cycle, so that a key holds any span of time and an index. */
  private void sortByComparing() {
    System.arraycopy(cycles, 0, keys, 0, dueCount);
    Arrays.sort(keys, 0, dueCount);
    if (starts.length < dueCount) {
      starts = new int[2 * dueCount];
    }
    Arrays.fill(starts, 0, dueCount, 0);
    for (int i = 0; i < dueCount; i++) {
      int rank = firstAtLeast(cycles[i]);
      order[rank + starts[rank]++] = i;
    }
  }

  private int firstAtLeast(long cycle) {
    int low = 0;
    for (int size = dueCount; size > 1; size -= size / 2) {
      low += keys[low + size / 2 - 1] < cycle ? size / 2 : 0;
    }
    return low;
  }

  private void makeRoom(int accesses) {
    if (due.length < accesses) {
      due = Arrays.copyOf(due, 2 * accesses);
      cycles = Arrays.copyOf(cycles, due.length);
      order = new int[due.length];
      keys = new long[due.length];
    }
  }
}
