package dev.faultline.analyzer.filter;

import dev.faultline.models.filter.FilteredBatch;
import dev.faultline.models.machine.cache.CacheGeometry;

/**
 * The lines that a thread's private LRU cache would hold if no other thread wrote, each with the
 * bytes that the thread can use without telling any model. A real cache has those lines too, unless
 * it has lost them to contention.
 */
final class FilterCache {
  // The words of an entry.
  static final int LINE = 0;
  static final int LAST_USE = 1;

  /** The quiet bytes for a read, and after them those for a write. */
  static final int QUIET = 2;

  private static final int WORDS_SHIFT = 2;
  private static final int WORDS = 1 << WORDS_SHIFT;
  private static final int HINTS = 1 << 12;

  final int lineShift;
  final long[] entries;

  /** Guesses a line's entry. */
  final int[] hints = new int[HINTS];

  long now;

  /** The line that the latest {@link #use} put out, or {@link FilteredBatch#NO_LINE}. */
  long displaced;

  private final int setMask;
  private final int setWords;

  /** For each entry, flags of the filter's own. They are 0 for a new line. */
  private final byte[] states;

  /** The entries whose states may be other than 0. */
  private final int[] listed;

  private final boolean[] isListed;
  private int listedCount;
  private int emptiedWords;

  FilterCache(CacheGeometry geometry) {
    lineShift = geometry.lineShift();
    setMask = geometry.sets() - 1;
    setWords = WORDS * geometry.ways();
    entries = new long[WORDS * geometry.lines()];
    states = new byte[geometry.lines()];
    listed = new int[geometry.lines()];
    isListed = new boolean[geometry.lines()];
    for (int entry = 0; entry < entries.length; entry += WORDS) {
      entries[entry + LINE] = FilteredBatch.NO_LINE;
    }
  }

  static int hintOf(long line) {
    return (int) (line ^ line >>> 12) & (HINTS - 1);
  }

  /** Makes a line the most recently used, fetching it if need be, and gives its entry. */
  int use(long line) {
    int entry = hints[hintOf(line)];
    displaced = FilteredBatch.NO_LINE;
    if (entries[entry + LINE] != line) {
      entry = lineOrOldest(((int) line & setMask) * setWords, line);
      hints[hintOf(line)] = entry;
      if (entries[entry + LINE] != line) {
        displaced = entries[entry + LINE];
        entries[entry + LINE] = line;
        reset(entry);
      }
    }
    entries[entry + LAST_USE] = ++now;
    return entry;
  }

  int state(int entry) {
    return states[entry >> WORDS_SHIFT];
  }

  void setState(int entry, int state) {
    states[entry >> WORDS_SHIFT] = (byte) state;
    if (!isListed[entry >> WORDS_SHIFT]) {
      isListed[entry >> WORDS_SHIFT] = true;
      listed[listedCount++] = entry;
    }
  }

  /** Keeps the lines and their order, and forgets all else. */
  void resetAll() {
    for (int i = 0; i < listedCount; i++) {
      reset(listed[i]);
      isListed[listed[i] >> WORDS_SHIFT] = false;
    }
    listedCount = 0;
  }

  /** Takes out a line that is the oldest of its set, or gives {@link FilteredBatch#NO_LINE}. */
  long takeOldest() {
    while (emptiedWords < entries.length) {
      int entry = lineOrOldest(emptiedWords, Long.MIN_VALUE);
      long line = entries[entry + LINE];
      if (entries[entry + LAST_USE] == Long.MAX_VALUE) {
        emptiedWords += setWords;
      }
      entries[entry + LINE] = FilteredBatch.NO_LINE;
      entries[entry + LAST_USE] = Long.MAX_VALUE;
      if (line != FilteredBatch.NO_LINE) {
        return line;
      }
    }
    return FilteredBatch.NO_LINE;
  }

  private int lineOrOldest(int first, long line) {
    int oldest = first;
    long oldestUse = Long.MAX_VALUE;
    for (int entry = first; entry != first + setWords; entry += WORDS) {
      if (entries[entry + LINE] == line) {
        return entry;
      }
      long use = entries[entry + LAST_USE];
      // Which way is oldest cannot be predicted, so this has no branch.
      long older = (use - oldestUse) >> (Long.SIZE - 1);
      oldest += (entry - oldest) & (int) older;
      oldestUse += (use - oldestUse) & older;
    }
    return oldest;
  }

  private void reset(int entry) {
    states[entry >> WORDS_SHIFT] = 0;
    entries[entry + QUIET] = 0;
    entries[entry + QUIET + 1] = 0;
  }
}
