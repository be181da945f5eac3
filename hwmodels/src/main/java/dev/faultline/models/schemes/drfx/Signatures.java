package dev.faultline.models.schemes.drfx;

import java.util.Arrays;

/**
 * A region's read and write signatures. Each is a Bloom filter of two banks, and an address sets
 * one bit in each. Two signatures may share an address only if they share a bit in both banks.
 */
final class Signatures {
  /** Permutes an address, so that each bank's index depends on all of its bits. */
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  private final int grainShift;
  private final int indexBits;
  private final int indexMask;
  private final int bankWords;

  /** The two banks of the read signature, and then those of the write signature. */
  private final long[] words;

  Signatures(int bits, int grainBytes) {
    grainShift = Integer.numberOfTrailingZeros(grainBytes);
    indexBits = Integer.numberOfTrailingZeros(bits / 2);
    indexMask = bits / 2 - 1;
    bankWords = Math.max(1, bits / 2 / Long.SIZE);
    words = new long[4 * bankWords];
  }

  void clear() {
    Arrays.fill(words, 0);
  }

  void add(long address, int size, boolean write) {
    int signature = write ? 2 * bankWords : 0;
    long grain = address >>> grainShift;
    set(signature, grain);
    for (long last = (address + size - 1) >>> grainShift; grain < last; ) {
      set(signature, ++grain);
    }
  }

  /** Whether either region may write what the other reads or writes. */
  boolean mayConflict(Signatures other) {
    int writes = 2 * bankWords;
    long firstBanks = 0;
    for (int i = 0; i < bankWords; i++) {
      long theirWrites = other.words[writes + i];
      firstBanks |= (words[writes + i] & (other.words[i] | theirWrites)) | (words[i] & theirWrites);
    }
    return firstBanks != 0
        && (intersects(writes, other, writes)
            || intersects(writes, other, 0)
            || intersects(0, other, writes));
  }

  int rawBytes() {
    return 2 * (indexMask + 1) * 2 / Byte.SIZE;
  }

  /**
   * The size of both under run-length encoding. A signature is a count of its ones, and then the
   * run of zeros before each, in fields wide enough for the longest run. One too dense for that to
   * pay follows its count as it is.
   */
  int encodedBytes() {
    int fieldBits = indexBits + 1;
    int total = 0;
    for (int signature = 0; signature < words.length; signature += 2 * bankWords) {
      int ones = 0;
      for (int i = 0; i < 2 * bankWords; i++) {
        ones += Long.bitCount(words[signature + i]);
      }
      total += fieldBits + Math.min(ones * fieldBits, 1 << fieldBits);
    }
    return (total + Byte.SIZE - 1) / Byte.SIZE;
  }

  private void set(int signature, long grain) {
    long mixed = grain * MIXER;
    mixed = (mixed ^ (mixed >>> Integer.SIZE)) * MIXER;
    int first = (int) (mixed >>> 48) & indexMask;
    int second = (int) (mixed >>> 32) & indexMask;
    words[signature + (first >>> 6)] |= 1L << first;
    words[signature + bankWords + (second >>> 6)] |= 1L << second;
  }

  private boolean intersects(int mine, Signatures other, int theirs) {
    return sharesBit(mine + bankWords, other, theirs + bankWords) && sharesBit(mine, other, theirs);
  }

  private boolean sharesBit(int mine, Signatures other, int theirs) {
    long shared = 0;
    for (int i = 0; i < bankWords; i++) {
      shared |= words[mine + i] & other.words[theirs + i];
    }
    return shared != 0;
  }
}
