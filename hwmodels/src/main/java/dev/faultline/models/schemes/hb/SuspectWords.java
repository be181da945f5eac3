package dev.faultline.models.schemes.hb;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.machine.cache.ByteMasks;

/** Words of 8 bytes that may have a race. No other word has one. */
public final class SuspectWords {
  /** For a detector that is to check every access. */
  public static final SuspectWords ALL = new SuspectWords();

  private static final int WORD_SHIFT = 3;
  private static final int SIEVE_SIZE = 1 << 16;

  private final LongHashSet words = new LongHashSet();

  private volatile int count;

  /** By the low bits of a line: whether it, or the next, has any. */
  private final boolean[] sieve = new boolean[SIEVE_SIZE];

  /** Any Java thread may ask. */
  public int count() {
    return count;
  }

  public SuspectWords copy() {
    SuspectWords copy = new SuspectWords();
    copy.words.addAll(words);
    copy.count = count;
    System.arraycopy(sieve, 0, copy.sieve, 0, SIEVE_SIZE);
    return copy;
  }

  /** Whether any is among the bytes of an access, which are 64 at most. */
  public boolean meet(long address, int size) {
    return this == ALL || (mayBeNear(address) && hasAny(address, address + size - 1));
  }

  /** A quick test that most accesses fail, given their first byte. It is not for {@link #ALL}. */
  public boolean mayBeNear(long address) {
    return sieve[sieveIndex(address)];
  }

  /** Adds the words that hold these bytes of a line. */
  void add(long line, long bytes) {
    long address = line << ThreadState.LINE_SHIFT;
    sieve[sieveIndex(address)] = true;
    sieve[sieveIndex(address - 1)] = true;
    for (long rest = bytes; rest != 0; rest &= rest - 1) {
      words.add((address + ByteMasks.first(rest)) >>> WORD_SHIFT);
    }
    count = words.size();
  }

  private boolean hasAny(long first, long last) {
    for (long word = first >>> WORD_SHIFT; word <= last >>> WORD_SHIFT; word++) {
      if (words.contains(word)) {
        return true;
      }
    }
    return false;
  }

  private static int sieveIndex(long address) {
    return (int) (address >>> ThreadState.LINE_SHIFT) & (SIEVE_SIZE - 1);
  }
}
