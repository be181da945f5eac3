package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Measurements;

/**
 * How a scheme keeps track of readers, and what that costs. All six know the last writer exactly,
 * which {@link Shadow} records for them.
 */
interface Metadata {
  MetadataCosts costs();

  /** The claim's region reads bytes that it does not cover yet. Notes them in the claim. */
  void read(Claim claim, long bytes, long site);

  /** The claim's region writes bytes of which it is not the last writer. */
  void write(Claim claim, long bytes);

  /** A synchronisation operation writes the bytes, in a region of its own that ends at once. */
  default void writeAtomically(RegionThread thread, Line line, long bytes) {}

  /** The thread's clock has become odd. */
  default void regionStarts(RegionThread thread) {}

  /** The thread's region has executed its last access, and its clock is still odd. */
  default void regionEnds(RegionThread thread) {}

  /** The bytes are about to lose their history. */
  default void forget(Line line, long bytes) {}

  /** Adds the metrics that only this kind of metadata has. */
  default void measure(Measurements out) {}

  default void restartCounts() {}
}
