package dev.faultline.models.machine.hierarchy;

import java.util.Arrays;

/**
 * A calendar of the slots in which a {@link Link} carries something. Cores run a little ahead of
 * each other, so messages are not booked in the order of their times; each takes the first free
 * slots after its own.
 */
final class Bus {
  private static final int PAGES = 1 << 12;
  private static final int PAGE_SHIFT = 6;

  private final int slotsPerPeriod;
  private final int cyclesPerPeriod;

  /** Each page has a bit for each of 64 slots. The ring holds the latest pages. */
  private final long[] taken = new long[PAGES];

  private final long[] pageNumbers = new long[PAGES];
  private long busySlots;

  /** Makes an idle bus, which has so many slots in so many core cycles. */
  Bus(int slots, int cycles) {
    slotsPerPeriod = slots;
    cyclesPerPeriod = cycles;
    Arrays.fill(pageNumbers, -1);
  }

  /** Books slots from a cycle on, and gives the cycles that other traffic made them wait. */
  long book(long cycle, long slots) {
    busySlots += slots;
    long wanted = cycle * slotsPerPeriod / cyclesPerPeriod;
    long next = wanted;
    for (long left = slots; left > 0; ) {
      long page = next >>> PAGE_SHIFT;
      int index = (int) page & (PAGES - 1);
      if (pageNumbers[index] != page) {
        pageNumbers[index] = page;
        taken[index] = 0;
      }
      long free = ~taken[index] & (-1L << next);
      long stillFree = free;
      for (; stillFree != 0 && left > 0; left--) {
        stillFree &= stillFree - 1;
      }
      long booked = free ^ stillFree;
      taken[index] |= booked;
      next = ((page + 1) << PAGE_SHIFT) - (left > 0 ? 0 : Long.numberOfLeadingZeros(booked));
    }
    return next == wanted + slots ? 0 : cycleOf(next) - cycleOf(wanted + slots);
  }

  /** The core cycles for which the bus has been booked. */
  double busyCycles() {
    return (double) busySlots * cyclesPerPeriod / slotsPerPeriod;
  }

  void restartCounts() {
    busySlots = 0;
  }

  private long cycleOf(long slot) {
    return slot * cyclesPerPeriod / slotsPerPeriod;
  }
}
