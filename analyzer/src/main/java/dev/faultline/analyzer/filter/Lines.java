package dev.faultline.analyzer.filter;

/**
 * Contention is known for lines of 64 bytes, in pages of 64 lines. In a set of lines, bit n stands
 * for line n of the page.
 */
final class Lines {
  static final int SHIFT = 6;
  static final int BYTES = 1 << SHIFT;
  static final int PAGE_SHIFT = 12;
  static final int PAGE_BYTES = 1 << PAGE_SHIFT;

  private Lines() {}

  /** The address's line, as a set. */
  static long bit(long address) {
    return 1L << (address >>> SHIFT);
  }
}
