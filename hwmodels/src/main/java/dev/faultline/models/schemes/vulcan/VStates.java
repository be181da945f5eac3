package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.TagArray;

/**
 * The V-states of one core's recent lines, as masks of a line's bytes. A byte is CanWrite if it is
 * in both masks, CanRead if it is in the first alone, and NeedCheck otherwise or if its line is
 * absent.
 */
final class VStates {

  private final TagArray tags;
  private final long[] canRead;
  private final long[] canWrite;

  /** The sequence number of the newest access to each line. */
  private final long[] newestUse;

  VStates(CacheGeometry table) {
    tags = new TagArray(table);
    int lines = tags.slots();
    canRead = new long[lines];
    canWrite = new long[lines];
    newestUse = new long[lines];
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
    return (bytes & ~(write ? canWrite : canRead)[slot]) == 0;
  }

  boolean isBlank(int slot) {
    return canRead[slot] == 0;
  }

  void grant(int slot, long bytes, boolean write) {
    canRead[slot] |= bytes;
    canWrite[slot] |= write ? bytes : 0;
  }

  /** Another core may now read these bytes of a line. */
  void share(long line, long bytes) {
    int slot = tags.find(line);
    if (slot != TagArray.ABSENT) {
      canWrite[slot] &= ~bytes;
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
    canRead[slot] = 0;
    canWrite[slot] = 0;
  }

  void clearAll() {
    for (int slot = 0; slot < canRead.length; slot++) {
      clear(slot);
    }
  }
}
