package dev.faultline.models.machine.cache;

import java.util.Arrays;

/**
 * The tags of a set-associative cache, with true LRU replacement.
 *
 * <p>It deals in line numbers and slots. A line keeps its slot until it is replaced, so a model
 * holds whatever else it knows about a line in arrays of {@link #slots} entries.
 */
public final class TagArray {
  public static final int ABSENT = -1;

  /** What an empty slot holds. */
  public static final long NO_LINE = -1;

  /** Takes distinct lines, the most recently used first. */
  @FunctionalInterface
  public interface Loader {
    /** Gives the line's slot, or {@link #ABSENT} if its set is full. */
    int load(long line);
  }

  private static final long DEMOTED = 1;
  private static final int HINTS_PER_SLOT = 4;
  private static final int MAX_HINTS = 1 << 14;

  private final int ways;
  private final int setMask;
  private final long[] lines;

  /** When each slot was last used; 0 while it is empty. */
  private final long[] lastUse;

  /** Guesses a line's way from its low bits, which spares most hits the search of their set. */
  private final byte[] hints;

  private long now = DEMOTED;

  public TagArray(CacheGeometry geometry) {
    ways = geometry.ways();
    setMask = geometry.sets() - 1;
    lines = new long[geometry.lines()];
    lastUse = new long[lines.length];
    hints = new byte[Math.min(MAX_HINTS, Integer.highestOneBit(lines.length) * HINTS_PER_SLOT)];
    Arrays.fill(lines, NO_LINE);
  }

  public int slots() {
    return lines.length;
  }

  /** The line's slot, or {@link #ABSENT}. It leaves the LRU order alone, as a snoop does. */
  public int find(long line) {
    int guess = guess(line);
    return lines[guess] == line ? guess : search(line);
  }

  /** Some slot, and nearly always the line's if it is present. */
  int guess(long line) {
    return firstSlot(line) + Byte.toUnsignedInt(hints[(int) line & (hints.length - 1)]);
  }

  /** Makes the slot's line the next of its set to be replaced, once no slot is empty. */
  public void demote(int slot) {
    lastUse[slot] = DEMOTED;
  }

  /** Makes the slot the most recently used of its set. */
  public void touch(int slot) {
    lastUse[slot] = ++now;
  }

  /** Where the line would go: an empty slot of its set, or else the least recently used. */
  public int victim(long line) {
    int first = firstSlot(line);
    int oldest = first;
    long oldestUse = lastUse[first];
    for (int slot = first + 1; slot < first + ways; slot++) {
      // Which way is oldest cannot be predicted, so this has no branch.
      long gain = lastUse[slot] - oldestUse;
      long ifOlder = gain >> (Long.SIZE - 1);
      oldest += (slot - oldest) & (int) ifOlder;
      oldestUse += gain & ifOlder;
    }
    return oldest;
  }

  /** The line in a slot, or {@link #NO_LINE}. */
  public long line(int slot) {
    return lines[slot];
  }

  /** Puts a line into the slot that {@link #victim} gave, as the most recently used. */
  public void fill(int slot, long line) {
    lines[slot] = line;
    hint(line, slot);
    touch(slot);
  }

  public void remove(int slot) {
    lines[slot] = NO_LINE;
    lastUse[slot] = 0;
  }

  /** Empties it, to be loaded anew. */
  public Loader reload() {
    Arrays.fill(lines, NO_LINE);
    Arrays.fill(lastUse, 0);
    now += ways;
    int[] loaded = new int[setMask + 1];
    return line -> {
      int set = (int) line & setMask;
      if (loaded[set] == ways) {
        return ABSENT;
      }
      int slot = firstSlot(line) + loaded[set];
      lines[slot] = line;
      lastUse[slot] = now - loaded[set]++;
      return slot;
    };
  }

  private int search(long line) {
    int first = firstSlot(line);
    for (int slot = first; slot < first + ways; slot++) {
      if (lines[slot] == line) {
        hint(line, slot);
        return slot;
      }
    }
    return ABSENT;
  }

  private void hint(long line, int slot) {
    hints[(int) line & (hints.length - 1)] = (byte) (slot - firstSlot(line));
  }

  private int firstSlot(long line) {
    return ((int) line & setMask) * ways;
  }
}
