package dev.faultline.analyzer.replay;

/**
 * A draft is all of an access but its address, in one long: its {@code AccessBits}, its time in
 * instructions since its span began, and its instruction. Drafts add up field by field.
 */
final class Drafts {
  private static final int TIME_SHIFT = 19;
  private static final int INSTRUCTION_SHIFT = 34;
  private static final int TIME_MASK = (1 << (INSTRUCTION_SHIFT - TIME_SHIFT)) - 1;
  static final int ALL_BITS = (1 << TIME_SHIFT) - 1;

  /** A block that begins by this time has room for the times of its accesses. */
  static final long LATEST_START = TIME_MASK / 2;

  private Drafts() {}

  static long of(int bits, long time, int instruction) {
    return ((long) instruction << INSTRUCTION_SHIFT) | (time << TIME_SHIFT) | bits;
  }

  static long time(long draft) {
    return (draft >>> TIME_SHIFT) & TIME_MASK;
  }

  /** The time of a sum that has no instruction, and so cannot overflow. */
  static long duration(long sum) {
    return sum >>> TIME_SHIFT;
  }

  static long instruction(long draft) {
    return draft >>> INSTRUCTION_SHIFT;
  }
}
