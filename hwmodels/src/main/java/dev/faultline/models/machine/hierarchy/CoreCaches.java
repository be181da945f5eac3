package dev.faultline.models.machine.hierarchy;

import static dev.faultline.models.machine.cache.LineState.INVALID;
import static dev.faultline.models.machine.cache.LineState.MODIFIED;
import static dev.faultline.models.machine.cache.LineState.SHARED;

import dev.faultline.models.machine.cache.CoherenceEvent;
import dev.faultline.models.machine.cache.Protocol;
import dev.faultline.models.machine.cache.QuietHits;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.trace.event.AccessBatch;
import org.jspecify.annotations.Nullable;

/**
 * The private caches of one core.
 *
 * <p>A miss fills both levels. The L2 never forces a line out of the L1, and it takes back the L1's
 * victims that it has dropped. While the L1 has a line, the L1's state is the one that counts.
 */
public final class CoreCaches {
  private final int core;
  private final Interconnect interconnect;
  private final Protocol protocol;
  private final int lineShift;
  private final int lineBytes;
  private final CacheArray l1;
  private final @Nullable CacheArray l2;

  // The parts of the L1 again, which saves every hit a dependent load.
  private final TagArray l1Tags;
  private final byte[] l1States;
  private final int l1Latency;

  private final QuietHits hits;

  long accesses;
  long l1Misses;

  CoreCaches(int core, Machine machine, Interconnect interconnect) {
    this.core = core;
    this.interconnect = interconnect;
    protocol = machine.protocol().table();
    lineShift = machine.lineShift();
    lineBytes = machine.lineBytes();
    l1 = new CacheArray(machine, machine.l1());
    Level second = machine.l2();
    l2 = second == null ? null : new CacheArray(machine, second);
    l1Tags = l1.tags;
    l1States = l1.states;
    l1Latency = l1.latency;
    hits = new QuietHits(l1Tags, lineShift);
  }

  /** Performs an access and gives its latency. It takes the lines that it spans one at a time. */
  public int access(long address, int size, boolean write) {
    long line = address >>> lineShift;
    int reach = ((int) address & (lineBytes - 1)) + size;
    return reach <= lineBytes ? accessLine(line, write) : accessLines(line, reach, write);
  }

  /** Performs an access to one line and gives its latency. */
  public int accessLine(long line, boolean write) {
    accesses++;
    int slot = l1Tags.find(line);
    if (slot != TagArray.ABSENT && l1States[slot] >= (write ? MODIFIED : SHARED)) {
      l1Tags.touch(slot);
      return l1Latency;
    }
    return missOrChangeState(line, slot, write);
  }

  /** The end of a run of accesses that would hit in the L1. It changes nothing. */
  public int findHits(AccessBatch batch, int from, int to) {
    return hits.findRun(batch, from, to);
  }

  /** Performs a part of the run that was last found, and gives the latency of each access. */
  public int accessHits(int from, int to) {
    accesses += to - from;
    hits.touchRun(from, to);
    return l1Latency;
  }

  /** The latency that {@link #accessLine} would give now. It changes nothing. */
  public int latencyOf(long line, boolean write) {
    byte state = state(line);
    if (protocol.actions(state, event(write)) != 0) {
      return interconnect.latencyOf(core, line, state, write);
    }
    return l2 == null || l1Tags.find(line) != TagArray.ABSENT ? l1Latency : l2.latency;
  }

  public boolean needsTransaction(long line, boolean write) {
    return protocol.actions(state(line), event(write)) != 0;
  }

  public long l1Misses() {
    return l1Misses;
  }

  /** The core's {@code LineState} for the line. */
  public byte state(long line) {
    byte state = l1.state(line);
    return state != INVALID || l2 == null ? state : l2.state(line);
  }

  /** Gives the line up, if the core has it. */
  public void evict(long line) {
    byte state = state(line);
    if (state != INVALID) {
      snoop(line, INVALID);
      interconnect.evict(core, line, state);
    }
  }

  /** Applies the outcome of another core's request. */
  void snoop(long line, byte state) {
    int slot = l1Tags.find(line);
    if (slot != TagArray.ABSENT) {
      allowHits(slot, state);
    }
    l1.change(line, state);
    if (l2 != null) {
      l2.change(line, state);
    }
  }

  void restartCounts() {
    accesses = 0;
    l1Misses = 0;
  }

  private int accessLines(long first, int reach, boolean write) {
    int latency = 0;
    for (int n = 0; n << lineShift < reach; n++) {
      latency += accessLine(first + n, write);
    }
    return latency;
  }

  private void allowHits(int slot, byte state) {
    hits.allow(slot, -1, state == MODIFIED ? -1 : 0);
  }

  private int missOrChangeState(long line, int slot, boolean write) {
    byte state = INVALID;
    int latency = l1Latency;
    if (slot != TagArray.ABSENT) {
      state = l1States[slot];
    } else {
      l1Misses++;
      if (l2 != null) {
        state = l2.use(line);
        latency = l2.latency;
      }
    }
    if (protocol.actions(state, event(write)) == 0) {
      keepInL1(line, slot, protocol.next(state, event(write)));
      return latency;
    }
    latency = interconnect.request(core, line, state, write);
    byte granted = interconnect.granted();
    keepInL1(line, slot, granted);
    if (state == INVALID && l2 != null) {
      fillL2(l2, line, granted);
    }
    interconnect.completed(core, line, state, write);
    return latency;
  }

  private void keepInL1(long line, int slot, byte state) {
    if (slot != TagArray.ABSENT) {
      allowHits(slot, state);
      l1States[slot] = state;
      l1Tags.touch(slot);
      return;
    }
    int victimSlot = l1Tags.victim(line);
    long victim = l1Tags.line(victimSlot);
    byte victimState = l1States[victimSlot];
    l1.fill(victimSlot, line, state);
    allowHits(victimSlot, state);
    if (victimState == INVALID) {
      return;
    }
    if (l2 == null) {
      interconnect.evict(core, victim, victimState);
      return;
    }
    int copy = l2.tags.find(victim);
    if (copy == TagArray.ABSENT) {
      fillL2(l2, victim, victimState);
    } else {
      l2.states[copy] = victimState;
    }
  }

  private void fillL2(CacheArray cache, long line, byte state) {
    int slot = cache.tags.victim(line);
    long victim = cache.tags.line(slot);
    byte victimState = cache.states[slot];
    cache.fill(slot, line, state);
    if (victimState != INVALID && l1Tags.find(victim) == TagArray.ABSENT) {
      interconnect.evict(core, victim, victimState);
    }
  }

  private static CoherenceEvent event(boolean write) {
    return write ? CoherenceEvent.STORE : CoherenceEvent.LOAD;
  }
}
