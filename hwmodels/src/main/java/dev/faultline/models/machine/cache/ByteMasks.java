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
}
