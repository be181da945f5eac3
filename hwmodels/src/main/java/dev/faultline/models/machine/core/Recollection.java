package dev.faultline.models.machine.core;

/**
 * What a scheme keeps of accesses whose lines have left the private caches. A sample repeats that.
 */
public enum Recollection {
  NOTHING,
  OPEN_REGIONS,
  /** The last writer of each byte, too. */
  EVERYTHING
}
