package dev.faultline.models.machine.core;

import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;

/**
 * One core's recent accesses in program order, each with the cycle in which it takes effect.
 *
 * <p>The pipeline gives that cycle. The memory model and earlier accesses to the same bytes may
 * then put it later, and with it all that depends on it, but never past the core's next fence.
 * Accesses of one core and cycle take effect together, in program order.
 */
public final class AccessLog {
  private static final int FIRST_CAPACITY = 64;
  private static final int WORD_SHIFT = 3;
  private static final int WORD_SLOTS = 512;

  private final int core;
  private final boolean inOrderLoads;

  /** The cycles of the loads that this log has put later than the pipeline did. */
  private final LoadTimes postponed = new LoadTimes();

  /** {@link Access#follows} of the latest accesses, which may have left the ring. */
  private final long[] follows = new long[LoadDependences.REACH];

  // By the low bits of a word's address: the last cycle in which an access to it takes effect, and
  // the newest such access. Most accesses need no search for earlier ones to the same bytes.
  private final long[] wordBusyUntil = new long[WORD_SLOTS];
  private final long[] newestOfWord = new long[WORD_SLOTS];

  private Access[] ring = new Access[FIRST_CAPACITY];
  private long end;
  private long performedPoint;
  private long keptFrom;
  private long settledCycle;
  private long lastLoadCycle;

  // The loads behind all branches so far, and the cycle in which the last postponed one performs.
  private long branchLoads;
  private long branchCycle;

  AccessLog(int core, MemoryModel model) {
    this.core = core;

    inOrderLoads = model != MemoryModel.RC;
    for (int i = 0; i < ring.length; i++) {
      ring[i] = new Access();
    }
  }

  /** The access with a sequence number from {@link #oldest} up to {@link #end}. */
  public Access at(long sequence) {
    return ring[(int) sequence & (ring.length - 1)];
  }

  /** The sequence number of the next access to come. */
  public long end() {
    return end;
  }

  /** The sequence number of the first access that has not performed. */
  public long performedPoint() {
    return performedPoint;
  }

  public long oldest() {
    return Math.min(keptFrom, performedPoint);
  }

  /** Lets the performed accesses before a sequence number go. */
  public void keepFrom(long sequence) {
    keptFrom = sequence;
  }

  /** Adds the access that the pipeline has just executed. */
  public void add(Pipeline pipeline, int thread, AccessBatch batch, int index) {
    int bits = batch.bits[index];
    if (end - oldest() == ring.length) {
      grow();
    }
    Access access = at(end);
    access.core = core;
    access.sequence = end++;
    access.thread = thread;
    access.address = batch.address[index];
    access.bits = bits;
    access.site = batch.site[index];
    access.performed = false;
    access.live = 0;
    access.outcome = pipeline.outcome();
    access.drains = pipeline.drains() - ((bits & AccessBits.LOCKED) == 0 ? 0 : 1);
    access.dispatchCycle = Core.cycles(pipeline.dispatched());
    long planned = Core.cycles(pipeline.effect());
    long cycle = planned;
    access.follows = 0;
    if (batch.dependences != null) {
      cycle = followLoads(access, batch.dependences, index, cycle);
    }
    if (inOrderLoads) {
      cycle = Math.max(cycle, AccessBits.isWrite(bits) ? settledCycle : lastLoadCycle);
    }
    access.performCycle = cycle;
    orderBySameBytes(access);
    if (inOrderLoads && !AccessBits.isWrite(bits)) {
      lastLoadCycle = access.has(Access.FORWARDED) ? cycle : access.performCycle;
    }
    long valueCycle = access.has(Access.FORWARDED) ? cycle : access.performCycle;
    postponed.add(valueCycle > planned ? valueCycle : 0);
    settledCycle = Math.max(settledCycle, access.performCycle);
    access.settledCycle = settledCycle;
  }

  void markPerformed(Access access) {
    access.performed = true;
    while (performedPoint < end && at(performedPoint).performed) {
      performedPoint++;
    }
  }

  /** Notes what the access depends on, and gives the first cycle that those loads allow. */
  private long followLoads(Access access, LoadDependences loads, int index, long cycle) {
    branchLoads = branchLoads << 1 | withTheirOwn(loads.control[index], access.sequence);
    branchCycle = postponed.ready(loads.control[index], branchCycle);
    long direct = loads.address[index] | loads.data[index];
    access.follows = withTheirOwn(direct, access.sequence) | (access.isWrite() ? branchLoads : 0);
    follows[(int) access.sequence & (follows.length - 1)] = access.follows;
    return postponed.ready(direct, access.isWrite() ? Math.max(cycle, branchCycle) : cycle);
  }

  /** Adds to a set of loads those that they depend on. */
  private long withTheirOwn(long loads, long sequence) {
    long all = loads;
    for (long rest = loads; rest != 0; rest &= rest - 1) {
      int distance = Long.numberOfTrailingZeros(rest) + 1;
      long theirs = follows[(int) (sequence - distance) & (follows.length - 1)];
      all |= LoadDependences.aged(theirs, distance);
    }
    return all;
  }

  private void orderBySameBytes(Access access) {
    int first = (int) (access.address >>> WORD_SHIFT);
    int last = (int) ((access.address + access.size() - 1) >>> WORD_SHIFT);
    if (first == last) {
      int slot = first & (WORD_SLOTS - 1);
      if (wordBusyUntil[slot] > access.performCycle) {
        followEarlier(access, newestOfWord[slot]);
      }
      markWord(slot, access);
      return;
    }
    long newest = -1;
    for (int word = first; word != last + 1; word++) {
      int slot = word & (WORD_SLOTS - 1);
      if (wordBusyUntil[slot] > access.performCycle) {
        newest = Math.max(newest, newestOfWord[slot]);
      }
    }
    followEarlier(access, newest);
    for (int word = first; word != last + 1; word++) {
      markWord(word & (WORD_SLOTS - 1), access);
    }
  }

  private void markWord(int slot, Access access) {
    wordBusyUntil[slot] = Math.max(wordBusyUntil[slot], access.performCycle);
    newestOfWord[slot] = access.sequence;
  }

  /** Puts the access no earlier than any before it that shares a byte with it. */
  private void followEarlier(Access access, long newest) {
    boolean nearest = true;
    for (long sequence = newest; sequence >= performedPoint; sequence--) {
      Access earlier = at(sequence);
      if (earlier.settledCycle <= access.performCycle) {
        return;
      }
      if (!earlier.touches(access.address, access.size())) {
        continue;
      }
      boolean covers = earlier.covers(access);
      if (earlier.performCycle > access.performCycle) {
        access.performCycle = earlier.performCycle;
        if (nearest && covers && !access.isWrite()) {
          takeValueFrom(earlier, access);
        }
      }
      if (covers) {
        return;
      }
      nearest = false;
    }
  }

  /**
   * A load is ready before the access that last touched its bytes. It takes effect in that one's
   * cycle, so no other core can come between them, as squashing ensures in a real core.
   */
  private void takeValueFrom(Access earlier, Access load) {
    if (earlier.isWrite() || earlier.has(Access.FORWARDED)) {
      load.outcome |= Access.FORWARDED;
    } else if (earlier.has(AccessOutcome.LATE) && !earlier.has(Access.OVERTAKEN)) {
      earlier.outcome |= Access.OVERTAKEN;
      earlier.overtakerDistance = (int) (load.sequence - earlier.sequence);
    }
  }

  private void grow() {
    Access[] larger = new Access[2 * ring.length];
    for (long sequence = oldest(); sequence < oldest() + larger.length; sequence++) {
      larger[(int) sequence & (larger.length - 1)] = sequence < end ? at(sequence) : new Access();
    }
    ring = larger;
  }
}
