package dev.faultline.models.schemes.hb;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.metadata.shadow.Footprint;

/** What FastTrack knows about a running thread. */
final class ThreadState {
  static final int LINE_SHIFT = 6;
  static final int LINE_BYTES = 1 << LINE_SHIFT;

  // A line's words in the footprint: its settled bytes, all that it touched, and their epoch.
  private static final int BYTES = 0;
  private static final int TOUCHED = 1;
  private static final int EPOCH = 2;
  static final int WORDS = 3;

  final int id;

  /** Its own entry is the last epoch that it has released. */
  final VectorClock clock;

  /** What its accesses cannot race with: the clock itself, or less under {@code wcp}. */
  final VectorClock known;

  /** Only {@code wcp} follows its locks. */
  final LockUser locks = new LockUser();

  /**
   * FastTrack's same-epoch rule. A byte is settled when its history has this epoch's read, or
   * write, and it has not raced since.
   */
  Footprint footprint = Footprint.NONE;

  long epoch;

  /** Whether any history may have this epoch. */
  boolean epochUsed;

  ThreadState(int id, VectorClock clock, VectorClock known) {
    this.id = id;
    this.clock = clock;
    this.known = known;

    epoch = Epochs.of(id, 1);
  }

  /** The bytes of a line that a range within it covers. */
  static long bytes(long address, int size) {
    return ByteMasks.of((int) address & (LINE_BYTES - 1), size);
  }

  /** The settled bytes of the address's line, given the line's sheet. */
  long settled(long[] sheet, long address) {
    long stale = (sheet[row(address) + EPOCH] - epoch) >> 63;
    return sheet[row(address) + BYTES] & ~stale;
  }

  /** Notes an access to bytes of the address's line, and says whether any are new to the epoch. */
  boolean touch(long[] sheet, long address, long bytes) {
    int row = row(address);
    if (sheet[row + EPOCH] != epoch) {
      sheet[row + BYTES] = 0;
      sheet[row + TOUCHED] = 0;
      sheet[row + EPOCH] = epoch;
    }
    long before = sheet[row + TOUCHED];
    sheet[row + TOUCHED] |= bytes;
    return (bytes & ~before) != 0;
  }

  /** The bytes must have been {@linkplain #touch touched}. */
  void settle(long[] sheet, long address, long bytes) {
    sheet[row(address) + BYTES] |= bytes;
  }

  void unsettle(boolean write, long address, int size) {
    footprint.find(address >>> LINE_SHIFT, write)[row(address) + BYTES] &= ~bytes(address, size);
  }

  /** Whether an epoch is ordered before the thread's next access. Epoch 0 always is. */
  boolean follows(long earlier) {
    int thread = Epochs.thread(earlier);
    return Epochs.time(earlier) <= known.get(thread) || thread == id;
  }

  /** Whether another thread's epoch happens before it, even if only by the order of locks. */
  boolean happensAfter(long earlier) {
    return Epochs.time(earlier) <= clock.get(Epochs.thread(earlier));
  }

  /** Takes an edge that holds in every order of the locks. */
  void learn(VectorClock released) {
    clock.join(released);
    if (known != clock) {
      known.join(released);
    }
  }

  /** Ends the epoch, unless it has no access, and gives the clock to pass on. */
  VectorClock release() {
    if (epochUsed) {
      clock.set(id, Epochs.time(epoch));
      epoch = Epochs.of(id, Epochs.time(epoch) + 1);
      epochUsed = false;
      footprint.expire();
    }
    return clock;
  }

  private static int row(long address) {
    return Footprint.index(address >>> LINE_SHIFT) * WORDS;
  }
}
