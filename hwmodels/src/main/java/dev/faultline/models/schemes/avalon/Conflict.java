package dev.faultline.models.schemes.avalon;

import dev.faultline.models.result.ExceptionKind;
import org.jspecify.annotations.Nullable;

/** An access's conflict with another thread's open region. Instances are reused. */
final class Conflict {
  /** The other thread. */
  RegionThread other;

  /** Null while Avalon-I only suspects the conflict; the fields below then mean nothing. */
  @Nullable ExceptionKind kind;

  long address;
  int size;
  long site;
  long otherSite;

  /** The other thread's clock at which the conflict no longer exists. */
  private long until;

  Conflict(RegionThread other) {
    this.other = other;
  }

  /** Becomes a possible conflict with whatever the reader's executing region has read. */
  void suspect(RegionThread reader) {
    other = reader;
    until = reader.clock + 1;
    kind = null;
  }

  /** Becomes the conflict of an access with some bytes of a claim, all read or all written. */
  void set(Claim claim, long bytes, boolean writes, long accessSite) {
    boolean wrote = (claim.written & bytes) != 0;
    other = claim.owner;
    until = other.regionClock() + (wrote ? 2 : 1);
    kind = ExceptionKind.of(writes, wrote);
    address = claim.address(bytes);
    size = Long.bitCount(bytes);
    site = accessSite;
    otherSite = claim.siteOf(wrote ? Touches.WRITE : Touches.READ, bytes);
  }

  boolean exists() {
    return other.clock < until;
  }

  /** Gives up on waiting for it. */
  void waive() {
    until = 0;
  }
}
