package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.TagArray;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The shared cache, if there is one, and memory. It never recalls a line from a core. */
final class SharedLevel {
  private static final byte CLEAN = LineState.SHARED;
  private static final byte DIRTY = LineState.MODIFIED;

  private final @Nullable CacheArray cache;
  private final int memoryLatency;
  private final CoherenceListener listener;
  private final CoherenceTraffic traffic;

  long memoryReads;
  long memoryWrites;

  SharedLevel(Machine machine, CoherenceListener listener, CoherenceTraffic traffic) {
    this.traffic = traffic;
    this.listener = listener;
    Level level = machine.shared();
    cache = level == null ? null : new CacheArray(machine, level);
    memoryLatency = machine.memoryLatency();
  }

  /** Fetches a line for a core, and gives the latency. */
  int read(long line) {
    if (cache != null) {
      if (cache.use(line) != LineState.INVALID) {
        return cache.latency;
      }
      fill(cache, line, CLEAN);
    }
    memoryReads++;
    traffic.reachedMemory(true);
    return memoryLatency;
  }

  int latencyOf(long line) {
    return cache == null || cache.state(line) == LineState.INVALID ? memoryLatency : cache.latency;
  }

  void write(long line) {
    if (cache == null) {
      writeToMemory();
    } else if (cache.use(line) == LineState.INVALID) {
      fill(cache, line, DIRTY);
    } else {
      cache.change(line, DIRTY);
    }
  }

  RecentLines.Loader reload() {
    CacheArray into = cache;
    if (into == null) {
      return (line, dirty) -> false;
    }
    TagArray.Loader slots = into.tags.reload();
    Arrays.fill(into.states, LineState.INVALID);
    return (line, dirty) -> {
      int slot = slots.load(line);
      if (slot != TagArray.ABSENT) {
        into.states[slot] = dirty ? DIRTY : CLEAN;
      }
      return slot != TagArray.ABSENT;
    };
  }

  private void writeToMemory() {
    memoryWrites++;
    traffic.reachedMemory(false);
  }

  private void fill(CacheArray into, long line, byte state) {
    int slot = into.tags.victim(line);
    if (into.states[slot] == DIRTY) {
      writeToMemory();
    }
    if (into.states[slot] != LineState.INVALID) {
      listener.leftSharedCache(into.tags.line(slot));
    }
    into.fill(slot, line, state);
  }
}
