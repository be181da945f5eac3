package dev.faultline.models.machine.cache;

import dev.faultline.models.settings.SettingException;

/** The shape of a set-associative cache. Sets and line size are powers of two. */
public record CacheGeometry(int sets, int ways, int lineBytes) {
  /**
   * Checks values that a user chose.
   *
   * @param name how an error refers to the cache, such as "the L1 cache of ce"
   * @throws SettingException when no cache has this shape
   */
  public static CacheGeometry of(String name, long sizeBytes, int ways, int lineBytes) {
    if (ways < 1 || lineBytes < 1 || Integer.bitCount(lineBytes) != 1) {
      throw new SettingException(
          name + " needs at least one way, and a line size that is a power of two");
    }
    long setBytes = (long) ways * lineBytes;
    long sets = sizeBytes / setBytes;
    if (sizeBytes % setBytes != 0 || sets < 1 || Long.bitCount(sets) != 1) {
      long fitting = setBytes * Long.highestOneBit(Math.max(1, sets));
      throw new SettingException(
          name
              + (" cannot have " + sizeBytes + " bytes in " + ways + " ways of " + lineBytes)
              + "-byte lines: its size must be ways times line size times a power of two, such as "
              + (fitting + " or " + 2 * fitting + " bytes"));
    }
    return new CacheGeometry(Math.toIntExact(sets), ways, lineBytes);
  }

  public int lines() {
    return sets * ways;
  }

  public long sizeBytes() {
    return (long) lines() * lineBytes;
  }

  /** An address shifted right by this, without sign, is a line number. */
  public int lineShift() {
    return Integer.numberOfTrailingZeros(lineBytes);
  }
}
