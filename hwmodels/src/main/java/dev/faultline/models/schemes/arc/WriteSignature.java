package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.cache.ByteMasks;
import java.util.Arrays;

/**
 * A Bloom filter, with two hashes, of the lines that others have published since a core's last
 * region boundary.
 *
 * <p>Hardware checks every cached line against it at a boundary. The model keeps the last 64
 * signatures instead, and checks a line against them when it is next used.
 */
final class WriteSignature {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
  private static final long MIXER = 0xbf58476d1ce4e5b9L;

  /** Bit n of an element is that bit of signature n. */
  private final long[] history;

  private int current;
  private boolean empty = true;

  WriteSignature(int bits) {
    history = new long[bits];
  }

  /** Where the first or the second hash puts a line. */
  static int position(long line, boolean second, int bits) {
    long hash = line * GOLDEN_RATIO;
    hash = (hash ^ hash >>> 29) * MIXER;
    return (int) (((hash >>> (second ? 40 : 16) & 0xffffff) * bits) >>> 24);
  }

  /** The number of the signature that is being filled. */
  int current() {
    return current;
  }

  /** The number of the first signature that has nothing yet. */
  int next() {
    return current + (empty ? 0 : 1);
  }

  boolean isEmpty() {
    return empty;
  }

  void add(long line) {
    history[position(line, false, history.length)] |= 1L << current;
    history[position(line, true, history.length)] |= 1L << current;
    empty = false;
  }

  boolean contains(long line) {
    return !empty && (signaturesWith(line) >>> current & 1) != 0;
  }

  /** Whether a closed signature, from this one on, had the line. */
  boolean hadSince(int first, long line) {
    return first < current && (signaturesWith(line) & ByteMasks.of(first, current - first)) != 0;
  }

  /** Begins the next signature, and tells whether it is time to {@link #restart}. */
  boolean close() {
    current += empty ? 0 : 1;
    empty = true;
    return current == Long.SIZE;
  }

  /** Drops the history, once every line has been checked against it. */
  void restart() {
    Arrays.fill(history, 0);
    current = 0;
  }

  private long signaturesWith(long line) {
    return history[position(line, false, history.length)]
        & history[position(line, true, history.length)];
  }
}
