package dev.faultline.models.schemes.clean;

/** What the check of one line's bytes found and did, packed in an int. */
final class CheckOutcome {
  /** sameThread is false for some byte, so an element of the vector clock is loaded. */
  static final int VC_LOAD = 1;

  /** A write for which sameEpoch is false. */
  static final int UPDATE = 2;

  /** The line was in the expanded state. */
  static final int EXPANDED = 4;

  /** The update moved the line to the expanded state. */
  static final int EXPANDS = 8;

  /** The bytes had different epochs, so the multi-byte fast path of section 4.4 did not apply. */
  static final int MIXED = 16;

  static final int RACE = 32;

  /** Above the flags lies the id of the thread whose vector-clock element is loaded. */
  static final int FLAG_BITS = 6;

  static final int FLAGS = (1 << FLAG_BITS) - 1;

  private CheckOutcome() {}

  static boolean has(int outcome, int flags) {
    return (outcome & flags) != 0;
  }

  static int otherId(int outcome) {
    return outcome >>> FLAG_BITS;
  }
}
