package dev.faultline.analyzer.sample;

import org.jspecify.annotations.Nullable;

/**
 * One slot's latest reads, or writes, of 64 consecutive lines. A use names a line by its index
 * here. Its time counts the uses before it. In a set of lines, bit n stands for line n.
 */
final class LastUses {
  static final int SHIFT = 6;
  static final int LINES = 1 << SHIFT;

  private static final int REGION_BITS = 24;
  private static final int REGION_MASK = (1 << REGION_BITS) - 1;

  // The words of a line. Only writes have the last.
  private static final int TIME_AND_REGION = 0;
  private static final int IN_REGION = 1;
  private static final int LAST_WRITTEN = 2;

  final History.Page page;
  final long firstLine;
  final int slot;
  final boolean isWrite;

  /** Another slot's uses of the page, of the same kind. */
  final @Nullable LastUses next;

  /** The slot's uses of the other kind. */
  @Nullable LastUses partner;

  private long lines;
  private final int stride;
  private final long[] words;

  LastUses(History.Page page, int slot, boolean isWrite, @Nullable LastUses next) {
    this.page = page;
    firstLine = page.firstLine;
    this.slot = slot;
    this.isWrite = isWrite;
    this.next = next;
    stride = isWrite ? LAST_WRITTEN + 1 : LAST_WRITTEN;
    words = new long[LINES * stride];
  }

  static int indexOf(long line) {
    return (int) line & (LINES - 1);
  }

  void pairWith(@Nullable LastUses other) {
    partner = other;
    if (other != null) {
      other.partner = this;
    }
  }

  boolean has(int index) {
    return ((lines >>> index) & 1) != 0;
  }

  long time(int index) {
    return words[index * stride + TIME_AND_REGION] >>> REGION_BITS;
  }

  /** Whether the region was the last to use the line. */
  boolean isOf(int region, int index) {
    return has(index) && ((words[index * stride + TIME_AND_REGION] ^ region) & REGION_MASK) == 0;
  }

  /** The bytes that such a region used. */
  long bytesOf(int region, int index) {
    return isOf(region, index) ? words[index * stride + IN_REGION] : 0;
  }

  /** The bytes that no other slot has written since this one did. */
  long lastWritten(int index) {
    return words[index * stride + LAST_WRITTEN];
  }

  void add(int index, long time, int region, long bytes) {
    words[index * stride + IN_REGION] = bytesOf(region, index) | bytes;
    lines |= 1L << index;
    words[index * stride + TIME_AND_REGION] = (time << REGION_BITS) | (region & REGION_MASK);
    if (isWrite) {
      words[index * stride + LAST_WRITTEN] |= bytes;
    }
  }

  /** Another slot has written these bytes. */
  void lose(int index, long bytes) {
    words[index * stride + LAST_WRITTEN] &= ~bytes;
  }
}
