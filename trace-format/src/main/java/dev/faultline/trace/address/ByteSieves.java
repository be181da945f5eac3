package dev.faultline.trace.address;

/**
 * A sieve has a mask of bytes for each line of 64, by its low bits. Its length is a power of two.
 */
public final class ByteSieves {
  private static final int LINE_SHIFT = 6;

  private ByteSieves() {}

  /** Is not 0 if a sieve has any of these, among the 64 bytes from an address. */
  public static long sift(long[] sieve, long address, long bytes) {
    int line = (int) (address >>> LINE_SHIFT);
    int last = sieve.length - 1;
    // Two shifts, because one by 64 would be none.
    return (sieve[line & last] & (bytes << address))
        | (sieve[(line + 1) & last] & (bytes >>> 1 >>> ~address));
  }
}
