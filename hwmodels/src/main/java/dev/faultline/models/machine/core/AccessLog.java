package dev.faultline.models.machine.core;

import dev.faultline.trace.event.AccessBits;
import java.util.SplittableRandom;

/**
 * One core's recent accesses in program order, each with the cycle in which it takes effect.
 *
 * <p>A hit takes effect when it completes. A miss does so at a seeded random point between its
 * issue and its completion, which stands for the order that arbitration would give. The memory
 * model and earlier accesses to the same bytes may then put it later, but never past the core's
 * next fence. Accesses of one core and cycle take effect together, in program order.
 */
public final class AccessLog {
  private static final int FIRST_CAPACITY = 64;
  private static final int WORD_SHIFT = 3;
  private static final int WORD_SLOTS = 512;

  private final int core;
  private final boolean inOrderLoads;
  private final SplittableRandom arbitration;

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

  AccessLog(int core, MemoryModel model, SplittableRandom arbitration) {
    this.core = core;
    this.arbitration = arbitration;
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
  public void add(Pipeline pipeline, int thread, long address, int bits, long site) {
    if (end - oldest() == ring.length) {
      grow();
    }
    Access access = at(end);
    access.core = core;
    access.sequence = end++;
    access.thread = thread;
    access.address = address;
    access.bits = bits;
    access.site = site;
    access.performed = false;
    access.live = 0;
    access.outcome = pipeline.outcome();
    access.dispatchCycle = Pipeline.cycles(pipeline.now());
    long cycle = Pipeline.cycles(pipeline.completed());
    if (access.has(Pipeline.SLOW)) {
      long span = cycle - Pipeline.cycles(pipeline.issued());
      cycle -= ((arbitration.nextLong() >>> Integer.SIZE) * span) >>> Integer.SIZE;
    }
    if (inOrderLoads) {
      cycle = Math.max(cycle, AccessBits.isWrite(bits) ? settledCycle : lastLoadCycle);
    }
    access.performCycle = cycle;
    orderBySameBytes(access);
    if (inOrderLoads && !AccessBits.isWrite(bits)) {
      lastLoadCycle = access.has(Access.FORWARDED) ? cycle : access.performCycle;
    }
    settledCycle = Math.max(settledCycle, access.performCycle);
    access.settledCycle = settledCycle;
  }

  void markPerformed(Access access) {
    access.performed = true;
    while (performedPoint < end && at(performedPoint).performed) {
      performedPoint++;
    }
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
    } else if (earlier.has(Pipeline.LATE) && !earlier.has(Access.OVERTAKEN)) {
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
