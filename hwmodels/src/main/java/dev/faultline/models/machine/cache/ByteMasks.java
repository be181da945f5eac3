package dev.faultline.models.machine.cache;

/** Sets of bytes within a line of up to 64: bit n stands for byte n. */
public final class ByteMasks {
  private ByteMasks() {}

  /** The {@code size} bytes from {@code offset}, where size is at least 1 and both fit in 64. */
  public static long of(int offset, int size) {
    return -1L >>> -size << offset;
  }

  /** The bytes of a line that lie between two addresses, both included. They must overlap it. */
  public static long between(long lineAddress, int lineBytes, long first, long last) {
    int from = Long.compareUnsigned(first, lineAddress) > 0 ? (int) (first - lineAddress) : 0;
    long reach = last - lineAddress;
    int to = Long.compareUnsigned(reach, lineBytes) < 0 ? (int) reach : lineBytes - 1;
    return of(from, to - from + 1);
  }

  public static int first(long mask) {
    return Long.numberOfTrailingZeros(mask);
  }

  /**
   * Is not 0 if a sieve has any of these, among the 64 bytes from an address.
   *
   * @param sieve a mask for each line of 64 bytes, by its low bits; its length is a power of two
   */
  public static long sift(long[] sieve, long address, long bytes) {
    int line = (int) (address >>> 6);
    int last = sieve.length - 1;
    // Two shifts, because one by 64 would be none.
    return (sieve[line & last] & (bytes << address))
        | (sieve[(line + 1) & last] & (bytes >>> 1 >>> ~address));
  }
}
