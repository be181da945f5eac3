package dev.faultline.models.schemes.ce;

import java.util.Arrays;

/**
 * The sites that have set local bits in one cache, in order. Most regions end before anyone asks
 * for a site, so an entry goes into the {@link SiteLog} only when its line needs it to.
 */
final class SiteJournal {
  /** Entries are numbered from 1. */
  static final int NONE = 0;

  private static final int SITE = 0;
  private static final int BEFORE = 1;
  private static final int PREVIOUS = 2;
  private static final int WORDS = 3;
  private static final int FIRST_CAPACITY = 16;

  private final int maxEntries;
  private long[] entries = new long[FIRST_CAPACITY * WORDS];
  private int size;

  SiteJournal(int maxEntries) {
    this.maxEntries = maxEntries;
  }

  boolean isFull() {
    return size * WORDS == entries.length;
  }

  /** Makes room, unless the journal has reached its limit. */
  boolean grow() {
    if (size >= maxEntries) {
      return false;
    }
    entries = Arrays.copyOf(entries, 2 * entries.length);
    return true;
  }

  /**
   * Notes that a site added to the bits {@code before} of a vector, and gives the entry's number.
   */
  int add(int previousOfVector, long before, long site) {
    // A loop that goes on through the line needs one entry.
    if (previousOfVector != NONE && entries[(previousOfVector - 1) * WORDS + SITE] == site) {
      return previousOfVector;
    }
    int at = size * WORDS;
    entries[at + PREVIOUS] = previousOfVector;
    entries[at + BEFORE] = before;
    entries[at + SITE] = site;
    return ++size;
  }

  /** A log, extended by a vector's entries up to this one. */
  int appendTo(SiteLog sites, int log, int entry) {
    if (entry == NONE) {
      return log;
    }
    int at = (entry - 1) * WORDS;
    int older = appendTo(sites, log, (int) entries[at + PREVIOUS]);
    return sites.append(older, entries[at + BEFORE], entries[at + SITE]);
  }

  void clear() {
    size = 0;
  }
}
