package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.QuietHits;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.trace.event.AccessBatch;

/**
 * The V-states of one core's recent lines, as masks of a line's bytes. A byte is CanWrite if it is
 * in both masks, CanRead if it is in the first alone, and NeedCheck otherwise or if its line is
 * absent.
 */
final class VStates {

  private final TagArray tags;
  private final QuietHits states;

  /** The sequence number of the newest access to each line. */
  private final long[] newestUse;

  VStates(CacheGeometry table, int lineShift) {
    tags = new TagArray(table);
    states = new QuietHits(tags, lineShift);
    newestUse = new long[tags.slots()];
  }

  /**
   * The slot of a line that an access uses. The line starts afresh, with every byte NeedCheck, if
   * it is absent or was last used before {@code keptFrom}.
   */
  int use(long line, long sequence, long keptFrom) {
    int slot = tags.find(line);
    if (slot == TagArray.ABSENT) {
      slot = tags.victim(line);
      tags.fill(slot, line);
      clear(slot);
    } else {
      tags.touch(slot);
      if (newestUse[slot] < keptFrom) {
        clear(slot);
      }
    }
    newestUse[slot] = Math.max(newestUse[slot], sequence);
    return slot;
  }

  /** Whether the core may access the bytes without going to the bus. */
  boolean allows(int slot, long bytes, boolean write) {
    return (bytes & ~states.allowed(slot, write)) == 0;
  }

  /**
   * Uses the lines of a run of accesses that are allowed, and gives its end. It keeps no sequence.
   */
  int useAllowed(AccessBatch batch, int from, int to) {
    int end = states.findRun(batch, from, to);
    states.touchRun(from, end);
    return end;
  }

  boolean isBlank(int slot) {
    return states.allowed(slot, false) == 0;
  }

  void grant(int slot, long bytes, boolean write) {
    states.allow(
        slot,
        states.allowed(slot, false) | bytes,
        states.allowed(slot, true) | (write ? bytes : 0));
  }

  /** Another core may now read these bytes of a line. */
  void share(long line, long bytes) {
    int slot = tags.find(line);
    if (slot != TagArray.ABSENT) {
      states.allow(slot, states.allowed(slot, false), states.allowed(slot, true) & ~bytes);
    }
  }

  /** Another core writes the line. */
  void invalidate(long line) {
    int slot = tags.find(line);
    if (slot != TagArray.ABSENT) {
      tags.remove(slot);
    }
  }

  void clear(int slot) {
    states.allow(slot, 0, 0);
  }

  void clearAll() {
    for (int slot = 0; slot < tags.slots(); slot++) {
      clear(slot);
    }
  }
}
