package dev.faultline.trace.event;

import org.jspecify.annotations.Nullable;

/**
 * Consecutive accesses of one thread, as parallel arrays that replay reuses. A model must copy
 * whatever it wants to keep.
 */
public class AccessBatch {
  public final long[] address;

  /** Size and flags: see {@link AccessBits}. */
  public final int[] bits;

  /** Names the instruction and its call stack. Opaque to models, and never negative. */
  public final long[] site;

  /** Instructions that the thread executed before the access's own. Never decreases. */
  public final long[] instructions;

  /** Only a replay that feeds the out-of-order core works these out. */
  public @Nullable LoadDependences dependences;

  public AccessBatch(int capacity) {
    address = new long[capacity];
    bits = new int[capacity];
    site = new long[capacity];
    instructions = new long[capacity];
  }
}
