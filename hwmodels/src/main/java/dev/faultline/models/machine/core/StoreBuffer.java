package dev.faultline.models.machine.core;

/** The times, in ticks, at which the entries of a store buffer come free. */
final class StoreBuffer {
  private final boolean fifo;
  private final long[] freeAt;

  /** The entry that the next store takes: the oldest in a FIFO, or else the first to come free. */
  private int next;

  StoreBuffer(int entries, boolean fifo) {
    this.fifo = fifo;
    freeAt = new long[entries];
  }

  /** The earliest time at which a store finds room. */
  long roomAt() {
    return freeAt[next];
  }

  /** Takes that entry until the given time. */
  void occupy(long until) {
    freeAt[next] = until;
    if (fifo) {
      next = next + 1 == freeAt.length ? 0 : next + 1;
      return;
    }
    for (int entry = 0; entry < freeAt.length; entry++) {
      next = freeAt[entry] < freeAt[next] ? entry : next;
    }
  }
}
