package dev.faultline.models.schemes.hb;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.address.ByteSieves;

/** Words of 8 bytes that may have a race. No other word has one. */
public final class SuspectWords {
  /** For a detector that is to check every access. */
  public static final SuspectWords ALL = new SuspectWords();

  private static final int WORD_SHIFT = 3;
  private static final int SIEVE_SIZE = 1 << 15;

  private final LongHashSet words = new LongHashSet();

  private final LongHashSet overwritten = new LongHashSet();
  private volatile int count;

  /** By the low bits of a line: the bytes of its suspects. */
  private final long[] sieve = new long[SIEVE_SIZE];

  /** Any Java thread may ask. */
  public int count() {
    return count;
  }

  public boolean isEmpty() {
    return count == 0 && this != ALL;
  }

  public SuspectWords copy() {
    SuspectWords copy = new SuspectWords();
    copy.words.addAll(words);
    copy.overwritten.addAll(overwritten);
    copy.count = count;
    System.arraycopy(sieve, 0, copy.sieve, 0, SIEVE_SIZE);
    return copy;
  }

  /** Whether any is among the bytes of an access, which are 64 at most. */
  public boolean meet(long address, int size) {
    return this == ALL || meetAny(address, ByteMasks.of(0, size));
  }

  /** The same for some of the 64 bytes from an address. It is not for {@link #ALL}. */
  public boolean meetAny(long address, long bytes) {
    return ByteSieves.sift(sieve, address, bytes) != 0 && hasAny(address, bytes);
  }

  /** Whether two writes to the word of this byte may race with each other. */
  public boolean isOverwritten(long address) {
    return overwritten.contains(address >>> WORD_SHIFT);
  }

  void addOverwritten(long line, long bytes) {
    for (long rest = bytes; rest != 0; rest &= ~(0xffL << (ByteMasks.first(rest) & -Long.BYTES))) {
      overwritten.add(((line << ThreadState.LINE_SHIFT) + ByteMasks.first(rest)) >>> WORD_SHIFT);
    }
  }

  /** Adds the words that hold these bytes of a line. */
  void add(long line, long bytes) {
    long address = line << ThreadState.LINE_SHIFT;

    for (long rest = bytes; rest != 0; rest &= rest - 1) {
      int word = ByteMasks.first(rest) & -Long.BYTES;
      sieve[(int) line & (SIEVE_SIZE - 1)] |= ByteMasks.of(word, Long.BYTES);
      words.add((address + word) >>> WORD_SHIFT);
    }
    count = words.size();
  }

  private boolean hasAny(long address, long bytes) {
    for (long rest = bytes; rest != 0; ) {
      long word = (address + ByteMasks.first(rest)) >>> WORD_SHIFT;
      if (words.contains(word)) {
        return true;
      }
      rest &= -2L << Math.min(Long.SIZE - 1, ((word + 1) << WORD_SHIFT) - address - 1);
    }
    return false;
  }
}
