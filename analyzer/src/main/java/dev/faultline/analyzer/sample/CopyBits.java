package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.Skim;

/**
 * What a {@link RoughCache} knows of its copy of a line, in one long. Schemes differ in how long
 * they let a line stay, so it may be dirty for some, and have been fetched anew for others.
 */
final class CopyBits {
  /** Where in its set the masks of its grants lie. */
  static final long WAY = 7;

  // Whether it has been written since it came, under each Residence.
  static final long DIRTY = 1 << 3;
  static final long DIRTY_SINCE_SWITCH = 1 << 4;
  static final long DIRTY_SINCE_CROWDING = 1 << 5;

  /** A context switch has spilled it since its last use. */
  static final long SWITCHED_OUT = 1 << 6;

  /** A store has split one of its words, so each quarter has a line of metadata. */
  static final long SPLIT = 1 << 7;

  // What its thread has been granted: all to read, all to write, and the bytes in its masks.
  static final long FETCHED = 1 << 8;
  static final long FETCHED_TO_WRITE = 1 << 9;
  static final long HAS_MASKS = 1 << 10;

  static final long WRITTEN_IN_STINT = 1 << 11;

  // Since metadata last crowded it out: the quarters that were used, and those written anew.
  private static final int USED_SHIFT = 12;
  private static final int RENEWED_SHIFT = 16;
  private static final int QUARTERS = 4;
  private static final int QUARTER_BYTES = Skim.LINE_BYTES / QUARTERS;
  private static final long ALL_QUARTERS = (1 << QUARTERS) - 1;
  private static final long QUARTER = (1 << QUARTER_BYTES) - 1;

  static final long GRANTS = FETCHED | FETCHED_TO_WRITE | HAS_MASKS;
  static final long ANY_DIRT = DIRTY | DIRTY_SINCE_SWITCH | DIRTY_SINCE_CROWDING;
  static final long RENEWED = ALL_QUARTERS << RENEWED_SHIFT;
  static final long SINCE_CROWDING = DIRTY_SINCE_CROWDING | RENEWED | (ALL_QUARTERS << USED_SHIFT);

  // Its last use: the slot, and the low bits of the stint's number.
  private static final int SLOT_SHIFT = 20;
  private static final int STINT_SHIFT = 38;
  private static final long FLAGS = (1 << SLOT_SHIFT) - 1;

  private CopyBits() {}

  static long usedBy(long bits, int slot, long stint) {
    return (bits & FLAGS & ~SWITCHED_OUT) | ((long) slot << SLOT_SHIFT) | (stint << STINT_SHIFT);
  }

  static int slot(long bits) {
    return (int) ((bits & ((1L << STINT_SHIFT) - 1)) >>> SLOT_SHIFT);
  }

  /** How many stints before this one it was last used. */
  static long stintsBefore(long bits, long stint) {
    return (stint - (bits >>> STINT_SHIFT)) << STINT_SHIFT >>> STINT_SHIFT;
  }

  /** What a touch adds. */
  static long of(LineTouch touch) {
    long bits = quartersOf(touch.read | touch.written) << USED_SHIFT;
    if (touch.written != 0) {
      bits |= ANY_DIRT | WRITTEN_IN_STINT;
      if (touch.writesAnew) {
        bits |= (quartersOf(touch.written) << RENEWED_SHIFT) | (touch.splitsWord ? SPLIT : 0);
      }
    }
    return bits;
  }

  /** The lines that it takes up together with its metadata. */
  static int linesWithMetadata(long bits) {
    return 1 + ((bits & SPLIT) == 0 ? 1 : Long.bitCount((bits >>> USED_SHIFT) & ALL_QUARTERS));
  }

  /** The bytes whose metadata is cached. */
  static long usedBytes(long bits) {
    return bytesOf(bits, USED_SHIFT);
  }

  /** The bytes whose metadata is dirty. */
  static long renewedBytes(long bits) {
    return bytesOf(bits, RENEWED_SHIFT);
  }

  private static long quartersOf(long bytes) {
    long quarters = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
      quarters |=
          (-((bytes >>> (quarter * QUARTER_BYTES)) & QUARTER) >>> (Long.SIZE - 1)) << quarter;
    }
    return quarters;
  }

  private static long bytesOf(long bits, int shift) {
    long bytes = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
      bytes |= (((bits >>> (shift + quarter)) & 1) * QUARTER) << (quarter * QUARTER_BYTES);
    }
    return bytes != 0 && (bits & SPLIT) == 0 ? -1 : bytes;
  }
}
