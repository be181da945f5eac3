package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.TagArray;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The shared cache, if there is one, and memory. It never recalls a line from a core. */
final class SharedLevel {
  private static final byte CLEAN = LineState.SHARED;
  private static final byte DIRTY = LineState.MODIFIED;

  private final Machine machine;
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
  }

  /** Fetches a line for a core, and gives the latency. */
  int read(long line) {
    Level level = machine.shared();
    if (level != null) {
      if (hasAll || cache(level).use(line) != LineState.INVALID) {
        return level.latency();
      }
      fill(cache(level), line, CLEAN);
    }
    memoryReads++;
    traffic.reachedMemory(true);
    return memoryLatency;
  }

  int latencyOf(long line) {
    Level level = machine.shared();
    boolean hits = level != null && (hasAll || cache(level).state(line) != LineState.INVALID);
    return level != null && hits ? level.latency() : memoryLatency;
  }

  void write(long line) {
    Level level = machine.shared();
    if (level == null) {
      writeToMemory();
    } else if (!hasAll) {
      CacheArray into = cache(level);
      if (into.use(line) == LineState.INVALID) {
        fill(into, line, DIRTY);
      } else {
        into.change(line, DIRTY);
      }
    }
  }

  void bypass() {
    hasAll = true;
  }

  RecentLines.Loader reload() {
    Level level = machine.shared();
    if (level == null) {
      return (line, dirty) -> false;
    }
    hasAll = false;
    CacheArray into = cache(level);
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

  /** It is large, and a sample has no use for it until it is loaded. */
  private CacheArray cache(Level level) {
    if (cache == null) {
      cache = new CacheArray(machine, level);
    }
    return cache;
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
