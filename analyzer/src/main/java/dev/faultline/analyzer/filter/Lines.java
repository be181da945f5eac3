package dev.faultline.analyzer.filter;

/**
 * Contention is known for lines of 64 bytes, in pages of 64 lines. In a set of lines, bit n stands
 * for line n of the page.
 */
final class Lines {
  static final int SHIFT = 6;
  static final int BYTES = 1 << SHIFT;
  static final int IN_PAGE = Long.SIZE;
  static final int PAGE_SHIFT = 12;
  static final int PAGE_BYTES = 1 << PAGE_SHIFT;

  private Lines() {}

  /** The address's line, as a set. */
  static long bit(long address) {
    return 1L << (address >>> SHIFT);
  }

  static int indexInPage(long address) {
    return (int) (address >>> SHIFT) & (IN_PAGE - 1);
  }

  /** Names the reads or the writes of a page; {@code write} is 1 or 0. */
  static long key(long address, int write) {
    return address >>> PAGE_SHIFT << 1 | write;
  }

  /** Mixes in higher bits, because stacks and arenas lie at multiples of a large power of two. */
  static int hash(long number) {
    return (int) (number ^ number >>> 11);
  }
}
