package dev.faultline.models.schemes.avalon;

import dev.faultline.models.machine.cache.ByteMasks;
import org.jspecify.annotations.Nullable;

/**
 * What one open region holds of one line. Together a line's claims are the paper's last-writer
 * epochs and read maps for its 64 bytes, less the entries of regions that have ended, which can
 * cause no conflict. Claims are pooled.
 */
final class Claim extends Touches {
  /** The line's address, divided by its size. */
  long number;

  /** The bytes that the region has read or written, and nobody has overwritten since. */
  long covered;

  /** Those of them whose last writer it is. */
  long written;

  Line line;
  RegionThread owner;

  @Nullable Claim nextInBucket;
  @Nullable Claim nextOfRegion;
  @Nullable Claim nextOfLine;
  @Nullable Claim previousOfLine;

  Claim(Line line, RegionThread owner) {
    this.line = line;
    this.owner = owner;
  }

  /** The bytes whose read map holds the region. A reader stops counting at its region's end. */
  long read() {
    return owner.isExecuting() ? covered & ~written : 0;
  }

  /** The address of the first of some bytes of the line. */
  long address(long bytes) {
    return (number << Line.SHIFT) + ByteMasks.first(bytes);
  }

  /** Takes bytes away, so that the region's next access to them is checked again. */
  void revoke(long bytes) {
    line.written &= ~(written & bytes);
    written &= ~bytes;
    covered &= ~bytes;
  }
}
