package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.machine.cache.ByteMasks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The bytes that one thread has read, and those that it has written, since its last release.
 *
 * <p>A sheet has a word for each line of a page, then the lines used in the current stretch, and
 * then its {@link Lines#key}.
 */
final class EpochBytes {
  static final int USED = Lines.IN_PAGE;
  static final int KEY = USED + 1;
  private static final int RECENT = 1 << 11;
  private static final int MAX_SPARE = 1 << 10;
  private static final long[] NO_SHEET = newSheet(-1);

  /** A direct-mapped table. Only the sheets that have lost their place are in the map. */
  final long[][] recent = new long[RECENT][];

  private LongObjectHashMap<long[]> others = new LongObjectHashMap<>();

  /** Those in use, and after them the spare ones. */
  private final List<long[]> sheets = new ArrayList<>();

  private int inUse;

  EpochBytes() {
    Arrays.fill(recent, NO_SHEET);
  }

  static int place(long key) {
    return Lines.hash(key) & (RECENT - 1);
  }

  /** Adds bytes of one line, and says whether any are new. */
  boolean add(long address, int size, int write) {
    long key = Lines.key(address, write);
    long[] sheet = recent[place(key)];
    if (sheet[KEY] != key) {
      sheet = load(key);
    }
    long bytes = ByteMasks.of((int) address & (Lines.BYTES - 1), size);
    long before = sheet[Lines.indexInPage(address)];
    sheet[Lines.indexInPage(address)] = before | bytes;
    sheet[USED] |= Lines.bit(address);
    return (bytes & ~before) != 0;
  }

  void endStretch(UsedLines used) {
    for (int i = 0; i < inUse; i++) {
      long[] sheet = sheets.get(i);
      if (sheet[USED] != 0) {
        used.add(sheet[KEY], sheet[USED]);
        sheet[USED] = 0;
      }
    }
  }

  void endEpoch(UsedLines used) {
    endStretch(used);
    for (int i = 0; i < inUse; i++) {
      recent[place(sheets.get(i)[KEY])] = NO_SHEET;
    }
    inUse = 0;
    if (sheets.size() > MAX_SPARE) {
      sheets.subList(MAX_SPARE, sheets.size()).clear();
    }
    if (!others.isEmpty()) {
      others = new LongObjectHashMap<>();
    }
  }

  private long[] load(long key) {
    long[] leaving = recent[place(key)];
    long[] sheet = null;
    if (leaving != NO_SHEET) {
      others.put(leaving[KEY], leaving);
      sheet = others.get(key);
    }
    if (sheet == null) {
      if (inUse == sheets.size()) {
        sheets.add(newSheet(key));
      }
      sheet = sheets.get(inUse++);
      Arrays.fill(sheet, 0);
      sheet[KEY] = key;
    }
    recent[place(key)] = sheet;
    return sheet;
  }

  private static long[] newSheet(long key) {
    long[] sheet = new long[KEY + 1];
    sheet[KEY] = key;
    return sheet;
  }
}
