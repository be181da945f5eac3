package dev.faultline.models.sharing;

/** A coherence miss whose copy has not been used for anything new. It is false if that lasts. */
final class Suspect {
  /** The access that missed, with the bytes that its thread has used since. */
  final Touch miss = new Touch();

  /** The latest write that took the line. */
  final Touch taker = new Touch();

  boolean missWrote;

  /** What other threads wrote between the loss of the line and the miss. */
  long newBytes;
}
