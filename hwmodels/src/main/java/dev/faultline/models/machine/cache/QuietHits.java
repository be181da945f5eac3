package dev.faultline.models.machine.cache;

import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;

/**
 * Finds runs of accesses that hit in a cache and change nothing there but the LRU order. For each
 * slot it holds the bytes that may be so read and written, like the filter cache of "ZSim: Fast and
 * Accurate Microarchitectural Simulation of Thousand-Core Systems", ISCA 2013. It may overlook a
 * hit.
 */
public final class QuietHits {
  private static final int LONGEST_RUN = 64;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);

  private final TagArray tags;
  private final int lineShift;

  /** For each slot, the bytes that may be read, and then those that may be written. */
  private final long[] allowed;

  /** The slots of the latest run, by the low bits of each access's index. */
  private final int[] found = new int[LONGEST_RUN];

  public QuietHits(TagArray tags, int lineShift) {
    this.tags = tags;
    this.lineShift = lineShift;
    allowed = new long[2 * tags.slots()];
  }

  /**
   * Bit n stands for byte n. In a line of more than 64 bytes, it stands for every 64th from there.
   */
  public long allowed(int slot, boolean write) {
    return allowed[2 * slot + (write ? 1 : 0)];
  }

  public void allow(int slot, long readable, long writable) {
    allowed[2 * slot] = readable;
    allowed[2 * slot + 1] = writable;
  }

  /** Gives the end of the run that begins at {@code from}, and changes nothing in the cache. */
  public int findRun(AccessBatch batch, int from, int to) {
    long[] addresses = batch.address;
    int[] allBits = batch.bits;
    int offsetMask = (1 << lineShift) - 1;
    int end = Math.min(to, from + LONGEST_RUN);
    for (int i = from; i < end; i++) {
      long address = addresses[i];
      int bits = allBits[i];
      long line = address >>> lineShift;
      int offset = (int) address & offsetMask;
      int slot = tags.guess(line);
      long denied = ByteMasks.of(offset, bits) & ~allowed[2 * slot + ((bits >>> WRITE_SHIFT) & 1)];
      int beyond = (offset + AccessBits.size(bits) - 1) & ~offsetMask;
      // One branch serves for all three tests, and is mispredicted only where the run ends.
      if (((tags.line(slot) ^ line) | denied | beyond) != 0) {
        return i;
      }
      found[i & (LONGEST_RUN - 1)] = slot;
    }
    return end;
  }

  /** Performs a part of the latest run. */
  public void touchRun(int from, int to) {
    for (int i = from; i < to; i++) {
      tags.touch(found[i & (LONGEST_RUN - 1)]);
    }
  }
}
