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
  private static final int RECENT = 1 << 11;

  public long[] words = new long[0];
  public int size;

  /** By a hash: where such a run may lie. */
  private int[] recent = new int[0];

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

  public void addAll(Runs others) {
    reserve(others.size);
    System.arraycopy(others.words, 0, words, size, others.size);
    size += others.size;
  }

  /** Becomes some runs of others, less most of those that repeat an earlier one. */
  public void setToDistinct(Runs others, int from, int to) {
    size = 0;
    reserve(to - from);
    recent = recent.length == 0 ? new int[RECENT] : recent;
    long[] source = others.words;
    long[] all = words;
    int end = 0;
    for (int at = from; at < to; at += WORDS) {
      long head = source[at + HEAD];
      long address = source[at + ADDRESS];
      long stride = source[at + STRIDE];
      int hash =
          (int) (((address + head + (head >>> 21)) * 0x9e3779b97f4a7c15L) >>> 40) & (RECENT - 1);
      int twin = recent[hash];
      if (twin >= end
          || all[twin + ADDRESS] != address
          || all[twin + HEAD] != head
          || all[twin + STRIDE] != stride) {
        recent[hash] = end;
        all[end + HEAD] = head;
        all[end + ADDRESS] = address;
        all[end + STRIDE] = stride;
        end += WORDS;
      }
    }
    size = end;
  }

  private void reserve(int more) {
    if (words.length - size < more) {
      words = Arrays.copyOf(words, 2 * (size + more));
    }
  }
}
