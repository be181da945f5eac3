package dev.faultline.analyzer.sample;

import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.Residence;

/**
 * A line that a {@link RoughCache} held at some moment.
 *
 * @param bits its {@link CopyBits}
 * @param age how many stints ago it was last used
 * @param readable the bytes that its thread has been granted, as for {@link
 *     Multicore#preloadGrants}
 * @param isCrowdedOut whether metadata would surely have taken its place
 */
record CachedLine(
    long line, long bits, long age, long readable, long writable, boolean isCrowdedOut) {
  /** That of the thread which used it last. */
  int slot() {
    return CopyBits.slot(bits);
  }

  /** The bytes that are cached, with any metadata. */
  long present(Residence residence) {
    return switch (residence) {
      case PLAIN -> -1;
      case UNTIL_SWITCH -> (bits & CopyBits.SWITCHED_OUT) == 0 ? -1 : 0;
      case BESIDE_METADATA -> isCrowdedOut ? 0 : CopyBits.usedBytes(bits);
    };
  }

  boolean isDirty(Residence residence) {
    long flag =
        switch (residence) {
          case PLAIN -> CopyBits.DIRTY;
          case UNTIL_SWITCH -> CopyBits.DIRTY_SINCE_SWITCH;
          case BESIDE_METADATA -> CopyBits.DIRTY_SINCE_CROWDING;
        };
    return (bits & flag) != 0;
  }

  /** Those that are dirty, with any metadata. A region's second write leaves metadata clean. */
  long renewed(Residence residence) {
    long bytes = residence == Residence.BESIDE_METADATA ? CopyBits.renewedBytes(bits) : -1;
    return isDirty(residence) ? bytes & present(residence) : 0;
  }
}
