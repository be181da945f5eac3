package dev.faultline.trace.event;

import java.util.Arrays;

/**
 * The long stretches of a chunk, folded. A run is what one base of one block held in some
 * executions: addresses a constant stride apart. The runs of one base lie in their order, and the
 * others in none.
 */
public final class Runs {
  /** A shorter stretch repeats too little to be worth folding. */
  public static final int SHORTEST_STRETCH = 256;

  /** Each block of a stretch has one run of this base, which only counts its executions. */
  public static final int NO_BASE = -1;

  // The words of a run.
  public static final int HEAD = 0;
  public static final int ADDRESS = 1;
  public static final int STRIDE = 2;
  public static final int WORDS = 3;

  private static final int COUNT_BITS = 19;

  public long[] words = new long[0];
  public int size;

  public static int block(long head) {
    return (int) (head >>> Integer.SIZE);
  }

  public static int base(long head) {
    return (int) head >> COUNT_BITS;
  }

  public static int count(long head) {
    return (int) head & ((1 << COUNT_BITS) - 1);
  }

  public void add(int block, int base, int count, long address, long stride) {
    int at = size;
    if (at == words.length) {
      reserve(WORDS);
    }
    long[] all = words;
    all[at + HEAD] =
        (long) block << Integer.SIZE | Integer.toUnsignedLong(base << COUNT_BITS | count);
    all[at + ADDRESS] = address;
    all[at + STRIDE] = stride;
    size = at + WORDS;
  }

  public void addAll(Runs others, int from, int to) {
    reserve(to - from);
    System.arraycopy(others.words, from, words, size, to - from);
    size += to - from;
  }

  private void reserve(int more) {
    if (words.length - size < more) {
      words = Arrays.copyOf(words, 2 * (size + more));
    }
  }
}
