package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongLongHashMap;
import java.util.Arrays;

/** Collects the lines that a stretch reads and writes, under the keys of {@link Lines#key}. */
final class UsedLines {
  static final int RECENT = 1 << 11;
  private static final long NO_KEY = -1;

  /** A direct-mapped table of keys, each followed by its lines. */
  final long[] recent = new long[2 * RECENT];

  private final IntArrayList filled = new IntArrayList();
  private LongLongHashMap others = new LongLongHashMap();

  UsedLines() {
    Arrays.fill(recent, NO_KEY);
  }

  static int place(long key) {
    return 2 * (Lines.hash(key) & (RECENT - 1));
  }

  void add(long key, long lines) {
    int at = place(key);
    if (recent[at] != key) {
      if (recent[at] == NO_KEY) {
        filled.add(at);
      } else {
        moveOut(at);
      }
      recent[at] = key;
      recent[at + 1] = 0;
    }
    recent[at + 1] |= lines;
  }

  /** Gives pairs of a key and its lines, in which a key may come twice, and starts afresh. */
  long[] take() {
    long[] pairs = new long[2 * (filled.size() + others.size())];
    int end = 0;
    for (int i = 0; i < filled.size(); i++) {
      int at = filled.get(i);
      pairs[end++] = recent[at];
      pairs[end++] = recent[at + 1];
      recent[at] = NO_KEY;
    }
    filled.elementsCount = 0;
    if (!others.isEmpty()) {
      for (var entry : others) {
        pairs[end++] = entry.key;
        pairs[end++] = entry.value;
      }
      others = new LongLongHashMap();
    }
    return pairs;
  }

  private void moveOut(int at) {
    others.put(recent[at], others.get(recent[at]) | recent[at + 1]);
  }
}
