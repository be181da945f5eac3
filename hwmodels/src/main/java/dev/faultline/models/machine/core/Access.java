package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.Requests;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;

/** An access in flight. Its {@link AccessLog} reuses the object, so copy what you want to keep. */
public final class Access {
  /** A load that gets its value from a store in its own core's store buffer. */
  static final int FORWARDED = 1 << 8;

  /** A load that a later load of the same bytes performs just ahead of. */
  static final int OVERTAKEN = 1 << 9;

  public int core;
  public int thread;

  /** Its place in its core's program order. */
  public long sequence;

  public long address;

  /** See {@link AccessBits}. */
  public int bits;

  public long site;

  /** The cycle in which it enters the pipeline. */
  public long dispatchCycle;

  /** The cycle in which it takes effect for all cores. */
  public long performCycle;

  public boolean performed;

  /** For the scheme: a bit for each part of it that no other core has overwritten. */
  public long live;

  /** The full fences that its core has passed, as a count that only grows. */
  long drains;

  /** The earlier accesses that it depends on, directly or not, as in {@link LoadDependences}. */
  long follows;

  /** The latest {@link #performCycle} of this access and all before it. */
  long settledCycle;

  /** The constants here and in {@link AccessOutcome}. */
  int outcome;

  /** How far behind an overtaken load its overtaker is in program order. */
  int overtakerDistance;

  /** Copies all that says what the access is, and nothing of its timing. */
  public Access copyFrom(Access other) {
    core = other.core;
    thread = other.thread;
    sequence = other.sequence;
    address = other.address;
    bits = other.bits;
    site = other.site;
    drains = other.drains;
    follows = other.follows;
    outcome = other.outcome;
    return this;
  }

  /** Becomes the next access of an in-order core, which has just been through the caches. */
  public void advance(int newThread, AccessBatch batch, int index, Requests requests) {
    thread = newThread;
    sequence++;
    address = batch.address[index];
    bits = batch.bits[index];
    site = batch.site[index];
    outcome = AccessOutcome.of(requests);
  }

  public int size() {
    return AccessBits.size(bits);
  }

  public boolean isWrite() {
    return AccessBits.isWrite(bits);
  }

  public boolean touches(long start, long length) {
    return Ranges.overlap(address, size(), start, length);
  }

  /** Whether the other access is this one, or follows it in its thread's program order. */
  public boolean leadsTo(Access other) {
    return thread == other.thread && sequence <= other.sequence;
  }

  /** Whether it makes a coherence transaction. */
  public boolean makesTransaction() {
    return has(AccessOutcome.TRANSACTION);
  }

  /** Whether its transaction fetches a line. */
  public boolean fetches() {
    return has(AccessOutcome.FETCH);
  }

  /** Whether it shares the transaction of an earlier access, which may perform after it. */
  public boolean sharesTransaction() {
    return has(AccessOutcome.MERGED);
  }

  /** Whether it is a load, and a later load of the same bytes has just performed ahead of it. */
  public boolean isOvertaken() {
    return has(OVERTAKEN);
  }

  /**
   * Whether it is a load whose value the thread never goes on with: see {@link
   * AccessOutcome#STALE}.
   */
  public boolean isStale() {
    return has(AccessOutcome.STALE);
  }

  /** Whether a later access of its thread may take effect first, as the program stands. */
  public boolean mayBePassedBy(Access later, MemoryModel model) {
    long distance = later.sequence - sequence;
    if (distance == 0 || later.drains != drains || model == MemoryModel.SC) {
      return false;
    }
    if (model == MemoryModel.PC) {
      return (isWrite() || has(FORWARDED)) && !later.isWrite();
    }
    return (later.follows & LoadDependences.aged(1, distance - 1)) == 0
        && !(Pipeline.acquiresOrReleases(bits) && !isWrite())
        && !(Pipeline.acquiresOrReleases(later.bits) && later.isWrite());
  }

  boolean has(int flags) {
    return (outcome & flags) != 0;
  }

  /** Whether it has all the bytes of an access that it overlaps. */
  boolean covers(Access other) {
    return Ranges.sharedSize(address, size(), other.address, other.size()) == other.size();
  }
}
