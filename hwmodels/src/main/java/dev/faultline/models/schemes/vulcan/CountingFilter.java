package dev.faultline.models.schemes.vulcan;

import static dev.faultline.models.schemes.vulcan.VulcanDesign.WORD_SHIFT;

/**
 * The counting Bloom filter over the words in an SCVQ: two banks, indexed by the halves of an
 * {@link H3} hash. Its counts never saturate.
 */
final class CountingFilter {
  private static final int COUNTS_PER_BYTE = 4;

  private final int[] counts;
  private final int bankSize;

  CountingFilter(int bytes) {
    counts = new int[bytes * COUNTS_PER_BYTE];
    bankSize = counts.length / 2;
  }

  /** Counts the words of an access in, with a change of 1, or out, with -1. */
  void update(long address, int size, int change) {
    long first = address >>> WORD_SHIFT;
    int hash = H3.of(first);
    count(hash, change);
    for (long word = (address + size - 1) >>> WORD_SHIFT; word > first; word--) {
      count(H3.of(word, first, hash), change);
    }
  }

  /** Gives a bit for each of the hashed words that the SCVQ may hold. */
  int mayHold(int[] hashes, int words) {
    int held = 0;
    for (int i = 0; i < words; i++) {
      int both = -counts[firstIndex(hashes[i])] & -counts[secondIndex(hashes[i])];
      held |= (both >>> (Integer.SIZE - 1)) << i;
    }
    return held;
  }

  private void count(int hash, int change) {
    counts[firstIndex(hash)] += change;
    counts[secondIndex(hash)] += change;
  }

  private int firstIndex(int hash) {
    return hash & (bankSize - 1);
  }

  private int secondIndex(int hash) {
    return bankSize + ((hash >>> Short.SIZE) & (bankSize - 1));
  }
}
