package dev.faultline.models.metadata.shadow;

import com.carrotsearch.hppc.LongObjectHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A few words for each line that one thread has read, and for each that it has written.
 *
 * <p>The words lie in sheets. A sheet covers the reads or the writes of 64 consecutive lines, and
 * starts as zeros. Users stamp a line with its region or epoch, so that the end of one clears
 * nothing.
 */
public final class Footprint {
  public static final int SHEET_SHIFT = 6;
  public static final int SHEET_LINES = 1 << SHEET_SHIFT;

  private static final int CACHED = 2048;
  private static final long NO_KEY = -1;

  /** A thread keeps its sheets while they are few, or while all threads' are. */
  private static final int FEW_SHEETS = 32;

  private static final int FEW_SHEETS_IN_ALL = 1 << 15;

  /** Hands out footprints of one shape, and recycles them and their sheets. */
  public static final class Pool {
    private final long[] blank;
    private final List<long[]> spareSheets = new ArrayList<>();
    private final List<Footprint> spareFootprints = new ArrayList<>();
    private int sheetsInUse;

    public Pool(int wordsPerLine) {
      // A sheet's last word is its key.
      blank = new long[SHEET_LINES * wordsPerLine + 1];
    }

    public Footprint take() {
      int spare = spareFootprints.size();
      return spare == 0 ? new Footprint(this) : spareFootprints.remove(spare - 1);
    }

    public void giveBack(Footprint footprint) {
      footprint.releaseSheets();
      spareFootprints.add(footprint);
    }

    private long[] takeSheet() {
      sheetsInUse++;
      if (spareSheets.isEmpty()) {
        return new long[blank.length];
      }
      long[] sheet = spareSheets.remove(spareSheets.size() - 1);
      Arrays.fill(sheet, 0);
      return sheet;
    }
  }

  /** Stands in for a thread that keeps none. It must stay blank. */
  public static final Footprint NONE = new Pool(0).take();

  private final Pool pool;
  private final long[] cachedKeys = new long[CACHED];
  private final long[][] cachedSheets = new long[CACHED][];
  private final LongObjectHashMap<long[]> sheetsByKey = new LongObjectHashMap<>();
  private final List<long[]> sheets = new ArrayList<>();

  private Footprint(Pool pool) {
    this.pool = pool;
    Arrays.fill(cachedKeys, NO_KEY);
  }

  /** A line's place among the 64 of its sheet. */
  public static int index(long line) {
    return (int) line & (SHEET_LINES - 1);
  }

  /**
   * The line's sheet if it is at hand, and otherwise a blank one: the fastest look-up.
   *
   * @param write 1 for writes and 0 for reads
   */
  public long[] peek(long line, int write) {
    long key = key(line, write);
    int entry = entry(key);
    return cachedKeys[entry] == key ? cachedSheets[entry] : pool.blank;
  }

  /** The line's sheet, or a blank one that must stay blank. */
  public long[] find(long line, boolean write) {
    long key = key(line, write ? 1 : 0);
    int entry = entry(key);
    return cachedKeys[entry] == key
        ? cachedSheets[entry]
        : sheetsByKey.getOrDefault(key, pool.blank);
  }

  /** The line's sheet, made now if need be. */
  public long[] get(long line, boolean write) {
    long key = key(line, write ? 1 : 0);
    int entry = entry(key);
    return cachedKeys[entry] == key ? cachedSheets[entry] : load(key);
  }

  /** Says that no word is needed any more. They may then all turn to zeros, to save memory. */
  public void expire() {
    if (pool.sheetsInUse > FEW_SHEETS_IN_ALL && sheets.size() > FEW_SHEETS) {
      releaseSheets();
    }
  }

  private long[] load(long key) {
    long[] sheet = sheetsByKey.get(key);
    if (sheet == null) {
      sheet = pool.takeSheet();
      sheet[sheet.length - 1] = key;
      sheetsByKey.put(key, sheet);
      sheets.add(sheet);
    }
    cachedKeys[entry(key)] = key;
    cachedSheets[entry(key)] = sheet;
    return sheet;
  }

  private void releaseSheets() {
    for (long[] sheet : sheets) {
      long key = sheet[sheet.length - 1];
      sheetsByKey.remove(key);
      cachedKeys[entry(key)] = NO_KEY;
      pool.spareSheets.add(sheet);
    }
    pool.sheetsInUse -= sheets.size();
    sheets.clear();
  }

  private static long key(long line, int write) {
    return line >>> SHEET_SHIFT << 1 | write;
  }

  private static int entry(long key) {
    return (int) (key ^ key >>> 11) & (CACHED - 1);
  }
}
