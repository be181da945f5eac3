package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.Requests;

/** What befell an access in the {@link Pipeline}, as flags. */
final class AccessOutcome {
  /** The access missed in the L1, or waits for an earlier miss on its line. */
  static final int SLOW = 1;

  /** It makes a coherence transaction. */
  static final int TRANSACTION = 1 << 1;

  /** Its transaction fetches a line. */
  static final int FETCH = 1 << 2;

  /** An earlier access is still fetching or upgrading its line. */
  static final int MERGED = 1 << 3;

  /** It took a line from another core. */
  static final int CONTENDED = 1 << 4;

  /** A random stall delayed its address, but not the accesses after it. */
  static final int LATE = 1 << 5;

  /**
   * A load that took effect before the store that it read in the recording. The core repeats it
   * after that store, so nothing that follows rests on the stale value.
   */
  static final int STALE = 1 << 6;

  private AccessOutcome() {}

  /** The flags that follow from what an access asked of the interconnect. */
  static int of(Requests requests) {
    return (requests.transactions() > 0 ? TRANSACTION : 0)
        | (requests.fetchALine() ? FETCH : 0)
        | (requests.areContended() ? CONTENDED : 0);
  }
}
