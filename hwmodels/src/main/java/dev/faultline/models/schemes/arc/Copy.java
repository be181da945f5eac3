package dev.faultline.models.schemes.arc;

import org.jspecify.annotations.Nullable;

/** One slot of a core's L2: its copy of a line. The L1 holds only tags, and shares this state. */
final class Copy {
  final ArcCaches caches;
  final int slot;

  long line;
  int version;

  /** The {@link ByteSets} that the region has read before writing them, and has written. */
  int reads;

  int writes;

  /** The bytes that others have published since this version. They stand in for its values. */
  int changes;

  /** Validation found that somebody else wrote the line. */
  boolean rivalled;

  /** It has committed data that the shared cache lacks. */
  boolean deferred;

  /** It must ask for the shared version before its next use. */
  boolean doubtful;

  /** The first of its core's {@link WriteSignature}s that it has not been checked against. */
  int nextSignature;

  /** The region has used it, so it needs no check. */
  boolean inUse;

  /** The slot is among those that the end of the region visits. */
  boolean listed;

  /** Another core's copy of the line. Hardware has no such list. */
  @Nullable Copy next;

  Copy(ArcCaches caches, int slot) {
    this.caches = caches;
    this.slot = slot;
  }

  boolean hasBits() {
    return reads != ByteSets.EMPTY || writes != ByteSets.EMPTY;
  }

  void clearBits() {
    reads = ByteSets.EMPTY;
    writes = ByteSets.EMPTY;
  }
}
