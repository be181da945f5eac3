package dev.faultline.models.machine.core;

import java.util.Arrays;

/**
 * A split-transaction bus, as a calendar of its cycles. Cores run a little ahead of each other, so
 * requests are not booked in the order of their times; each takes the first free cycles after its
 * own.
 */
public final class Bus {
  /** Bus cycles of a message without data. */
  public static final int MESSAGE_CYCLES = 2;

  private static final int PAGES = 1 << 12;
  private static final int PAGE_SHIFT = 6;

  private final int ticksPerBusCycle;
  private final int lineCycles;

  /** Each page has a bit for each of 64 bus cycles. The ring holds the latest pages. */
  private final long[] taken = new long[PAGES];

  private final long[] pageNumbers = new long[PAGES];
  private long busyCycles;

  /**
   * Makes an idle bus.
   *
   * @param clockRatio core cycles in a bus cycle
   */
  public Bus(int clockRatio, int widthBytes, int lineBytes) {
    ticksPerBusCycle = clockRatio * Pipeline.TICKS_PER_CYCLE;
    lineCycles = (lineBytes + widthBytes - 1) / widthBytes;
    Arrays.fill(pageNumbers, -1);
  }

  /** Books bus cycles from a time on, and gives the ticks that other traffic made them wait. */
  public long book(long tick, int cycles) {
    busyCycles += cycles;
    long wanted = tick / ticksPerBusCycle;
    long next = wanted;
    int left = cycles;
    while (left > 0) {
      long page = next >>> PAGE_SHIFT;
      int index = (int) page & (PAGES - 1);
      if (pageNumbers[index] != page) {
        pageNumbers[index] = page;
        taken[index] = 0;
      }
      long free = ~taken[index] & (-1L << next);
      next = (page + 1) << PAGE_SHIFT;
      for (; free != 0 && left > 0; free &= free - 1, left--) {
        taken[index] |= Long.lowestOneBit(free);
        next = (page << PAGE_SHIFT) + Long.numberOfTrailingZeros(free) + 1;
      }
    }
    return (next - cycles - wanted) * ticksPerBusCycle;
  }

  /** The core cycles for which the bus has been booked. */
  public long busyCycles() {
    return busyCycles * ticksPerBusCycle / Pipeline.TICKS_PER_CYCLE;
  }

  /** Bus cycles that a line takes. */
  int lineCycles() {
    return lineCycles;
  }

  public void restartCounts() {
    busyCycles = 0;
  }
}
