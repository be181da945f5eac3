package dev.faultline.analyzer.order.survey;

/**
 * Bytes that are synchronisation, or a flag that a thread spins on, for the life of their memory.
 */
public final class Watch {
  public final long address;
  public final int size;
  public final boolean atomic;

  // In the walk's time.
  public final long from;
  public long until = Long.MAX_VALUE;

  /** How many were found before it. */
  final long number;

  Watch(long address, int size, boolean atomic, long from, long number) {
    this.number = number;
    this.address = address;
    this.size = size;
    this.atomic = atomic;
    this.from = from;
  }
}
