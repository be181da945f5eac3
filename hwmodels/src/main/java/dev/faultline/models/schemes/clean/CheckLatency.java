package dev.faultline.models.schemes.clean;

import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDED;
import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDS;
import static dev.faultline.models.schemes.clean.CheckOutcome.UPDATE;
import static dev.faultline.models.schemes.clean.CheckOutcome.VC_LOAD;

import dev.faultline.models.machine.hierarchy.CoreCaches;

/**
 * Sends a check's metadata accesses through the core's caches, one after another: the epoch, the
 * element of the vector clock, and the update (Figures 4 and 5, section 6.3.1).
 */
final class CheckLatency {
  /** Lines from here up hold metadata. No address reaches them (footnote 4). */
  static final long METADATA = 1L << 60;

  // Each region starts at an arbitrary page, so that it does not line up with the data's sets.
  private static final long COMPACT_REGION = METADATA + 0x9e37_79b9_740L;
  private static final long EXPANDED_REGION = 3 * METADATA + 0x7f4a_7c15_c80L;
  private static final long VECTOR_CLOCKS = 7 * METADATA + 0xf39c_c060_5c0L;

  private static final int EPOCH_SHIFT = 2;
  static final int QUARTERS = 1 << EPOCH_SHIFT;
  private static final int MISCALCULATION_PENALTY = 1;
  private static final int EXPANSION_PENALTY = 1;

  private final Design.Layout layout;
  private final int lineShift;
  private final int threadBits;

  CheckLatency(Design design) {
    layout = design.layout();
    lineShift = design.machine().lineShift();
    threadBits = design.threadBits();
  }

  /** The cycles to check bytes of one data line. */
  int of(CoreCaches caches, int id, long address, int size, int outcome) {
    boolean oneEpochLine =
        layout == Design.Layout.COMPACT
            ? !CheckOutcome.has(outcome, EXPANDED | EXPANDS)
            : layout == Design.Layout.ONE_BYTE;
    if (!oneEpochLine) {
      return ofFourLines(caches, id, address, size, outcome);
    }
    long epochLine = COMPACT_REGION + (address >>> lineShift);
    int cycles = caches.accessLine(epochLine, false) + vectorClockLoad(caches, id, outcome);
    return CheckOutcome.has(outcome, UPDATE) ? cycles + caches.accessLine(epochLine, true) : cycles;
  }

  /** Each quarter of the data line has an epoch line, or is about to. */
  private int ofFourLines(CoreCaches caches, int id, long address, int size, int outcome) {
    long line = address >>> lineShift;
    int first = quarter(address);
    int last = quarter(address + size - 1);
    int cycles;
    if (layout == Design.Layout.FOUR_BYTES) {
      cycles = accessQuarters(caches, line, first, last, false);
    } else if (CheckOutcome.has(outcome, EXPANDS)) {
      cycles = caches.accessLine(epochLine(line, 0), false) + vectorClockLoad(caches, id, outcome);
      return cycles + EXPANSION_PENALTY + accessQuarters(caches, line, 0, QUARTERS - 1, true);
    } else {
      // Hardware guessed the compact address. What it loaded holds the first quarter's epochs.
      cycles = caches.accessLine(epochLine(line, 0), false);
      cycles += first == 0 ? MISCALCULATION_PENALTY : 0;
      cycles += accessQuarters(caches, line, Math.max(1, first), last, false);
    }
    cycles += vectorClockLoad(caches, id, outcome);
    if (CheckOutcome.has(outcome, UPDATE)) {
      cycles += accessQuarters(caches, line, first, last, true);
    }
    return cycles;
  }

  private int vectorClockLoad(CoreCaches caches, int id, int outcome) {
    if (!CheckOutcome.has(outcome, VC_LOAD)) {
      return 0;
    }
    long element = (long) id << threadBits | CheckOutcome.otherId(outcome);
    return caches.accessLine(VECTOR_CLOCKS + (element << EPOCH_SHIFT >>> lineShift), false);
  }

  private int accessQuarters(CoreCaches caches, long line, int first, int last, boolean write) {
    int cycles = 0;
    for (int quarter = first; quarter <= last; quarter++) {
      cycles += caches.accessLine(epochLine(line, quarter), write);
    }
    return cycles;
  }

  private long epochLine(long line, int quarter) {
    return epochLine(layout, line, quarter);
  }

  static long epochLine(Design.Layout layout, long line, int quarter) {
    if (layout == Design.Layout.FOUR_BYTES) {
      return COMPACT_REGION + line * QUARTERS + quarter;
    }
    return quarter == 0
        ? COMPACT_REGION + line
        : EXPANDED_REGION + line * (QUARTERS - 1) + quarter - 1;
  }

  private int quarter(long address) {
    return (int) (address >>> (lineShift - EPOCH_SHIFT)) & (QUARTERS - 1);
  }
}
