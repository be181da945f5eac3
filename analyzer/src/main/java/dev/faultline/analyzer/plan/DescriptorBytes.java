package dev.faultline.analyzer.plan;

/**
 * Bytes that stand for file descriptors in implied accesses, above all that a process can map. A
 * number gets a further byte each time that it is closed.
 */
public final class DescriptorBytes {
  public static final int MAX_DESCRIPTORS = 1 << 20;
  private static final int CLOSES_BITS = 32;
  private static final long FIRST = (long) MAX_DESCRIPTORS << CLOSES_BITS;

  private DescriptorBytes() {}

  public static long of(int descriptor, int closes) {
    return FIRST + ((long) descriptor << CLOSES_BITS) + Integer.toUnsignedLong(closes);
  }

  /** The descriptor that a byte stands for, or -1. */
  public static int descriptorAt(long address) {
    return address >= FIRST && address < 2 * FIRST ? (int) ((address - FIRST) >> CLOSES_BITS) : -1;
  }
}
