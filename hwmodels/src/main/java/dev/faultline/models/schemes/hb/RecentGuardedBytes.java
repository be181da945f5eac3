package dev.faultline.models.schemes.hb;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBits;

/** Some of what the running thread has used since it took its latest lock. */
final class RecentGuardedBytes {
  private static final int ENTRIES = 1 << 8;

  // The words of an entry.
  private static final int LINE = 0;
  private static final int ROUND = 1;
  private static final int USED = 2;
  private static final int WRITTEN = 3;
  private static final int WORDS = 4;

  private final long[] entries = new long[ENTRIES * WORDS];
  private long round = 1;
  private int thread = -1;

  void clear() {
    round++;
  }

  void switchTo(int next) {
    round += next == thread ? 0 : 1;
    thread = next;
  }

  /** Notes an access, and says whether the open sections may not know of it yet. */
  boolean add(long address, int bits) {
    int offset = (int) address & (ThreadState.LINE_BYTES - 1);
    if (offset + AccessBits.size(bits) > ThreadState.LINE_BYTES) {
      return true;
    }
    long[] table = entries;
    long line = address >>> ThreadState.LINE_SHIFT;
    int at = ((int) line & (ENTRIES - 1)) * WORDS;
    if (table[at + LINE] != line || table[at + ROUND] != round) {
      table[at + LINE] = line;
      table[at + ROUND] = round;
      table[at + USED] = 0;
      table[at + WRITTEN] = 0;
    }
    long bytes = ByteMasks.of(offset, AccessBits.size(bits));
    int kind = AccessBits.isWrite(bits) ? WRITTEN : USED;
    if ((bytes & ~table[at + kind]) == 0) {
      return false;
    }
    table[at + USED] |= bytes;
    table[at + kind] |= bytes;
    return true;
  }
}
