package dev.faultline.analyzer.replay;

import java.util.Arrays;

/**
 * The threads that can run: the one that is due first, and then the lowest number. A binary heap
 * with no allocation, whose entries pack both into a long.
 */
final class ReadyQueue {
  private static final long NOBODY = Long.MAX_VALUE;

  private final int threadBits;
  private final long latest;

  /** The heap, with {@link #NOBODY} after it. */
  private final long[] entries;

  private int size;

  ReadyQueue(int threads) {
    threadBits = Integer.SIZE - Integer.numberOfLeadingZeros(threads);
    latest = NOBODY >> threadBits;
    entries = new long[threads + 1];
    Arrays.fill(entries, NOBODY);
  }

  boolean isEmpty() {
    return size == 0;
  }

  /** Whether any thread in the queue goes before this one. */
  boolean precedes(int thread, long due) {
    return entries[0] < entry(thread, due);
  }

  void add(int thread, long due) {
    long entry = entry(thread, due);
    int at = size++;
    for (; at > 0 && entry < entries[(at - 1) >> 1]; at = (at - 1) >> 1) {
      entries[at] = entries[(at - 1) >> 1];
    }
    entries[at] = entry;
  }

  int remove() {
    int first = first();
    long last = entries[--size];
    entries[size] = NOBODY;
    if (size > 0) {
      sink(last);
    }
    return first;
  }

  /** Takes the first thread out, and puts another in. */
  int exchange(int thread, long due) {
    int first = first();
    sink(entry(thread, due));
    return first;
  }

  private int first() {
    return (int) entries[0] & ((1 << threadBits) - 1);
  }

  private long entry(int thread, long due) {
    return Math.min(due, latest) << threadBits | thread;
  }

  private void sink(long entry) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += entries[child + 1] < entries[child] ? 1 : 0;
      if (entry < entries[child]) {
        break;
      }
      entries[at] = entries[child];
      at = child;
    }
    entries[at] = entry;
  }
}
