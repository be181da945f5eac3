package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.Ranges;

/** The parts of an access, as a mask with a bit for each byte or word that it touches. */
final class AccessParts {
  private AccessParts() {}

  static long whole(Access access, int grainShift) {
    return ByteMasks.of(0, grains(access, grainShift));
  }

  /** The parts of an access that another also touches. */
  static long shared(Access access, Access other, int grainShift) {
    long start = access.address >>> grainShift;
    long otherStart = other.address >>> grainShift;
    int size = grains(access, grainShift);
    int otherSize = grains(other, grainShift);
    if (!Ranges.overlap(start, size, otherStart, otherSize)) {
      return 0;
    }
    int offset = (int) (Ranges.sharedStart(start, otherStart) - start);
    return ByteMasks.of(offset, Ranges.sharedSize(start, size, otherStart, otherSize));
  }

  private static int grains(Access access, int grainShift) {
    int offset = (int) access.address & ((1 << grainShift) - 1);
    return ((offset + access.size() - 1) >>> grainShift) + 1;
  }
}
