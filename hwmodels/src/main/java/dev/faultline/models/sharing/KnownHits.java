package dev.faultline.models.sharing;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;

/**
 * The bytes that one thread may read, or write, without changing the profile. It is direct-mapped,
 * like the filter cache of "ZSim: Fast and Accurate Microarchitectural Simulation of Thousand-Core
 * Systems", ISCA 2013, so it may forget any line.
 */
final class KnownHits {
  private static final int LINES = 1 << 9;

  // A line has an entry for reads and one for writes: its number, and the bytes that are no hit.
  private static final int ENTRY_WORDS = 2;
  private static final int LINE_WORDS = 2 * ENTRY_WORDS;
  private static final int WRITE_SHIFT =
      Integer.numberOfTrailingZeros(AccessBits.WRITE / ENTRY_WORDS);
  private static final int USUAL_LINE_SHIFT = 6;

  private final long[] words = new long[LINES * LINE_WORDS];
  private final int lineShift;

  KnownHits(int lineShift) {
    this.lineShift = lineShift;
    Arrays.fill(words, -1);
  }

  /** The index of the first access that is not known to change nothing. */
  int skipHits(AccessBatch batch, int from, int to) {
    // With a constant shift the compiler makes a tighter copy of the loop for the usual line.
    return lineShift == USUAL_LINE_SHIFT
        ? skip(batch.address, batch.bits, from, to, USUAL_LINE_SHIFT)
        : skip(batch.address, batch.bits, from, to, lineShift);
  }

  private int skip(long[] addresses, int[] allBits, int from, int to, int shift) {
    long[] known = words;
    for (int i = from; i < to; i++) {
      long address = addresses[i];
      int bits = allBits[i];
      int at = entry(address >>> shift) | ((bits >>> WRITE_SHIFT) & ENTRY_WORDS);
      // The last byte of an access that runs on is in a line that this entry never holds.
      if (known[at] != (address + AccessBits.size(bits) - 1) >>> shift
          || (known[at + 1] & ByteMasks.of((int) address & ((1 << shift) - 1), bits)) != 0) {
        return i;
      }
    }
    return to;
  }

  void put(long line, long readable, long writable) {
    int at = entry(line);
    words[at] = line;
    words[at + 1] = ~readable;
    words[at + ENTRY_WORDS] = line;
    words[at + ENTRY_WORDS + 1] = ~writable;
  }

  void remove(long line) {
    if (words[entry(line)] == line) {
      put(line, 0, 0);
    }
  }

  private static int entry(long line) {
    return ((int) line & (LINES - 1)) * LINE_WORDS;
  }
}
