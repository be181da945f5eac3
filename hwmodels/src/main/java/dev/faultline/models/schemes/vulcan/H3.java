package dev.faultline.models.schemes.vulcan;

import java.util.SplittableRandom;

/** An H3 hash of a word address: the XOR of one fixed random row for each bit that is set. */
final class H3 {
  private static final int CHUNK_BITS = 8;
  private static final int CHUNK_VALUES = 1 << CHUNK_BITS;

  /** The 48 bits that this covers hold every word address of x86-64. */
  private static final int CHUNKS = 6;

  private static final long MATRIX_SEED = 2012;

  /** For each byte of the address, the XOR of the rows that each of its values selects. */
  private static final int[] TABLES = tables();

  private H3() {}

  /** The hash is linear: that of a XOR b is the XOR of those of a and b. */
  static int of(long word) {
    int hash = 0;
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
      hash ^= TABLES[chunk * CHUNK_VALUES + ((int) (word >>> (chunk * CHUNK_BITS)) & 0xff)];
    }
    return hash;
  }

  /** The hash of a word from that of a nearby one. */
  static int of(long word, long near, int nearHash) {
    long difference = word ^ near;
    return difference >>> CHUNK_BITS == 0 ? nearHash ^ TABLES[(int) difference] : of(word);
  }

  private static int[] tables() {
    SplittableRandom random = new SplittableRandom(MATRIX_SEED);
    int[] tables = new int[CHUNKS * CHUNK_VALUES];
    for (int start = 0; start < tables.length; start += CHUNK_VALUES) {
      for (int bit = 1; bit < CHUNK_VALUES; bit <<= 1) {
        int row = random.nextInt();
        for (int lower = 0; lower < bit; lower++) {
          tables[start + bit + lower] = tables[start + lower] ^ row;
        }
      }
    }
    return tables;
  }
}
