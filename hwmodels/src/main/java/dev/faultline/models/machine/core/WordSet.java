package dev.faultline.models.machine.core;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.trace.event.AccessBits;

/** Words of memory, as addresses shifted right. Most accesses miss it at the cost of one load. */
public final class WordSet {
  public static final int WORD_SHIFT = 2;

  private static final int MAX_WORDS_OF_ACCESS = (AccessBits.MAX_SIZE >> WORD_SHIFT) + 1;
  private static final int GRANULE_SHIFT = 6;
  private static final int GRANULES = 1 << 18;

  private final LongHashSet words = new LongHashSet();

  /** A bit for each granule in which an access to one of the words may start. */
  private final long[] starts = new long[GRANULES / Long.SIZE];

  public void add(long word) {
    if (words.add(word)) {
      for (long start = word - MAX_WORDS_OF_ACCESS + 1; start <= word; start++) {
        int granule = granuleOf(start << WORD_SHIFT);
        starts[granule / Long.SIZE] |= 1L << granule;
      }
    }
  }

  public boolean contains(long word) {
    return words.contains(word);
  }

  public boolean isEmpty() {
    return words.isEmpty();
  }

  public boolean isTouchedBy(long address, int bits) {
    int granule = granuleOf(address);
    return (starts[granule / Long.SIZE] >>> granule & 1) != 0 && hasAny(address, bits);
  }

  private boolean hasAny(long address, int bits) {
    long last = (address + AccessBits.size(bits) - 1) >>> WORD_SHIFT;
    for (long word = address >>> WORD_SHIFT; word <= last; word++) {
      if (words.contains(word)) {
        return true;
      }
    }
    return false;
  }

  private static int granuleOf(long address) {
    return (int) (address >>> GRANULE_SHIFT) & (GRANULES - 1);
  }
}
