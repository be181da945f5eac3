package dev.faultline.models.machine.core;

import dev.faultline.trace.event.AccessBits;

/**
 * When the latest atomic and steering accesses of all cores take effect, by byte. Replay offers
 * these in their recorded order, and this keeps them so in modelled time. Bytes that share a slot
 * can only hold an access back for longer. Times are in ticks.
 */
final class SharedOrder {
  static final int ORDERED = AccessBits.ATOMIC | AccessBits.STEERING;

  private static final int SLOT_BITS = 14;
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  private final long[] afterWrites = new long[1 << SLOT_BITS];
  private final long[] afterAll = new long[1 << SLOT_BITS];

  /** The core of the latest write, which forwards it to its own loads. */
  private final int[] writers = new int[1 << SLOT_BITS];

  private final long[] written = new long[1 << SLOT_BITS];

  /** The first time at which an access follows all that it conflicts with. */
  long notBefore(int core, long address, int bits) {
    long time = 0;
    for (long at = address; at != address + AccessBits.size(bits); at++) {
      int slot = slot(at);
      if (AccessBits.isWrite(bits)) {
        time = Math.max(time, afterAll[slot]);
      } else if (writers[slot] != core || written[slot] != at) {
        time = Math.max(time, afterWrites[slot]);
      }
    }
    return time;
  }

  void add(int core, long address, int bits, long takesEffect) {
    long after = takesEffect + Core.TICKS_PER_CYCLE;
    for (long at = address; at != address + AccessBits.size(bits); at++) {
      int slot = slot(at);
      afterAll[slot] = Math.max(afterAll[slot], after);
      if (AccessBits.isWrite(bits)) {
        afterWrites[slot] = Math.max(afterWrites[slot], after);
        writers[slot] = core;
        written[slot] = at;
      }
    }
  }

  private static int slot(long address) {
    return (int) ((address * MIXER) >>> (Long.SIZE - SLOT_BITS));
  }
}
