package dev.faultline.trace.event;

/**
 * For each access of a batch, the earlier loads whose values reach it through registers. Each set
 * has bit 0 for the thread's access just before, bit 1 for the one before that, and so on up to
 * {@link #REACH}.
 */
public final class LoadDependences {
  public static final int REACH = Long.SIZE;
  public static final int SLOTS_PER_CYCLE = 4;

  /** The loads that its address is made from. */
  public final long[] address;

  /** For a store, the loads that its value is made from. */
  public final long[] data;

  /** The loads that decided the branches between the access before it and itself. */
  public final long[] control;

  /** The issue slots that arithmetic and mispredicted branches lost since the access before it. */
  public final int[] lostSlots;

  public LoadDependences(int capacity) {
    address = new long[capacity];
    data = new long[capacity];
    control = new long[capacity];
    lostSlots = new int[capacity];
  }

  /** A set of loads as it is seen from a number of accesses later. */
  public static long aged(long loads, long accesses) {
    return accesses < REACH ? loads << accesses : 0;
  }
}
