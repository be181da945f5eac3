package dev.faultline.models.schemes.avalon;

import dev.faultline.models.machine.cache.ByteMasks;

/**
 * A line's metadata words. There is logically one for each byte. A line stores one for each granule
 * of 8, 4, 2 or 1 bytes, and splits its granules when an update would cover only part of one.
 */
final class MetadataWords {
  private static final int WIDEST_SHIFT = 3;

  private MetadataWords() {}

  /** The line's words, in granules that lie wholly inside or outside the bytes. */
  static long[] fit(Line line, long bytes) {
    int shift = shiftFor(bytes);
    long[] words = line.words;
    if (words != null && shift(words) <= shift) {
      return words;
    }
    long[] finer = new long[Line.BYTES >> shift];
    if (words != null) {
      int split = shift(words) - shift;
      for (int i = 0; i < finer.length; i++) {
        finer[i] = words[i >> split];
      }
    }
    line.words = finer;
    return finer;
  }

  /** The index of the word for the first of the bytes. */
  static int first(long[] words, long bytes) {
    return ByteMasks.first(bytes) >> shift(words);
  }

  /** The bytes that a word stands for. */
  static long granule(long[] words, int index) {
    int shift = shift(words);
    return ByteMasks.of(index << shift, 1 << shift);
  }

  /** Gives the bytes the word of a variable that nobody has accessed. */
  static void clear(Line line, long bytes) {
    if (line.words == null) {
      return;
    }
    long[] words = fit(line, bytes);
    long rest = bytes;
    while (rest != 0) {
      int index = first(words, rest);
      words[index] = 0;
      rest &= ~granule(words, index);
    }
  }

  private static int shift(long[] words) {
    return Line.SHIFT - Integer.numberOfTrailingZeros(words.length);
  }

  private static int shiftFor(long bytes) {
    long edges = bytes ^ (bytes << 1);
    if ((edges & 0xaaaaaaaaaaaaaaaaL) != 0) {
      return 0;
    }
    if ((edges & 0x4444444444444444L) != 0) {
      return 1;
    }
    return (edges & 0x1010101010101010L) != 0 ? 2 : WIDEST_SHIFT;
  }
}
