package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.TagArray;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The shared cache, if there is one, and memory. It never recalls a line from a core. */
final class SharedLevel {
  private static final byte CLEAN = LineState.SHARED;
  private static final byte DIRTY = LineState.MODIFIED;

  private final Machine machine;
  private final boolean exists;
  private final int latency;
  private final int memoryLatency;
  private final CoherenceListener listener;
  private final CoherenceTraffic traffic;

  private @Nullable CacheArray cache;

  /** Whether every line counts as present, until the cache is loaded. */
  private boolean hasAll;

  long memoryReads;
  long memoryWrites;

  SharedLevel(Machine machine, CoherenceListener listener, CoherenceTraffic traffic) {
    this.traffic = traffic;
    this.listener = listener;
    this.machine = machine;
    memoryLatency = machine.memoryLatency();
    Level level = machine.shared();
    exists = level != null;
    latency = level == null ? memoryLatency : level.latency();
  }

  /** Fetches a line for a core, and gives the latency. */
  int read(long line) {
    if (hasAll || (exists && cache().use(line) != LineState.INVALID)) {
      return latency;
    }
    if (exists) {
      fill(line, CLEAN);
    }
    memoryReads++;
    traffic.reachedMemory(true);
    return memoryLatency;
  }

  int latencyOf(long line) {
    return hasAll || (exists && cache().state(line) != LineState.INVALID) ? latency : memoryLatency;
  }

  void write(long line) {
    if (!exists) {
      writeToMemory();
    } else if (!hasAll) {
      if (cache().use(line) == LineState.INVALID) {
        fill(line, DIRTY);
      } else {
        cache().change(line, DIRTY);
      }
    }
  }

  void bypass() {
    hasAll = exists;
  }

  RecentLines.Loader reload() {
    if (!exists) {
      return (line, flags) -> false;
    }
    hasAll = false;
    CacheArray into = cache();
    TagArray.Loader slots = into.tags.reload();
    Arrays.fill(into.states, LineState.INVALID);
    return (line, flags) -> {
      int slot = slots.load(line);
      if (slot != TagArray.ABSENT) {
        into.states[slot] = (flags & RecentLines.DIRTY) != 0 ? DIRTY : CLEAN;
      }
      return slot != TagArray.ABSENT;
    };
  }

  /** It is large, and a sample has no use for it until it is loaded. */
  private CacheArray cache() {
    if (cache == null) {
      cache = new CacheArray(machine, Objects.requireNonNull(machine.shared()));
    }
    return cache;
  }

  private void writeToMemory() {
    memoryWrites++;
    traffic.reachedMemory(false);
  }

  private void fill(long line, byte state) {
    CacheArray into = cache();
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
