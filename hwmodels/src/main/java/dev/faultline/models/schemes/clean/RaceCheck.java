package dev.faultline.models.schemes.clean;

import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDED;
import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDS;
import static dev.faultline.models.schemes.clean.CheckOutcome.MIXED;
import static dev.faultline.models.schemes.clean.CheckOutcome.RACE;
import static dev.faultline.models.schemes.clean.CheckOutcome.UPDATE;
import static dev.faultline.models.schemes.clean.CheckOutcome.VC_LOAD;
import static dev.faultline.models.schemes.clean.EpochPage.WORD_SHIFT;

import dev.faultline.models.Host;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.trace.event.AccessBits;

/** The check of Figures 2 and 4, taken one line at a time. */
final class RaceCheck {
  private final Design design;
  private final EpochMemory epochs;
  private final Clocks clocks;
  private final Host host;
  private final CheckLatency latency;
  private final Breakdown breakdown;
  private final int lineBytes;

  RaceCheck(Design design, EpochMemory epochs, Clocks clocks, Host host) {
    this.design = design;
    this.epochs = epochs;
    this.clocks = clocks;
    this.host = host;
    latency = new CheckLatency(design);
    breakdown = new Breakdown(design.layout());
    lineBytes = design.machine().lineBytes();
  }

  Breakdown breakdown() {
    return breakdown;
  }

  /**
   * Checks an access, and gives the cycles that the check takes.
   *
   * @param shared whether hardware would check it; if not, the check is free and touches no cache
   */
  int perform(
      ThreadClock me, CoreCaches caches, long address, int bits, long site, boolean shared) {
    boolean leavesEpoch = AccessBits.isWrite(bits) && AccessBits.isData(bits);
    long start = address;
    int left = AccessBits.size(bits);
    int seen = 0;
    int cycles = 0;
    while (true) {
      EpochPage page = epochs.page(start);
      int offset = EpochPage.offset(start);
      int size = Math.min(left, lineBytes - (offset & (lineBytes - 1)));
      int outcome = compareLine(me, page, offset, size);
      if (CheckOutcome.has(outcome & ~seen, RACE)) {
        raise(me, start, left, AccessBits.isWrite(bits), site);
      }
      if (!leavesEpoch) {
        outcome &= ~UPDATE;
      } else if (page.store(offset, offset + size, me.epoch, site)) {
        outcome |= EXPANDS;
      }
      if (shared) {
        cycles += latency.of(caches, me.id, start, size, outcome);
      }
      seen |= outcome;
      if (size == left) {
        break;
      }
      start += size;
      left -= size;
    }
    if (shared) {
      breakdown.count(seen);
    }
    return cycles;
  }

  private int compareLine(ThreadClock me, EpochPage page, int offset, int size) {
    EpochPage.Expanded line = page.expanded(offset);
    if (line == null) {
      return compare(me, page.wordEpochs, offset >> WORD_SHIFT, (offset + size - 1) >> WORD_SHIFT);
    }
    int first = page.inLine(offset);
    return EXPANDED | compare(me, line.epochs, first, first + size - 1);
  }

  /** When all the bytes have one epoch, one comparison serves for them all (section 4.4). */
  private int compare(ThreadClock me, int[] cells, int first, int last) {
    int epoch = cells[first];
    int differences = epoch ^ cells[last];
    for (int cell = first + 1; cell < last; cell++) {
      differences |= epoch ^ cells[cell];
    }
    return differences == 0 ? compare(me, epoch) : compareEach(me, cells, first, last);
  }

  /** The elements of the vector clock load in parallel, so the first stands for them all. */
  private int compareEach(ThreadClock me, int[] cells, int first, int last) {
    int outcome = MIXED;
    for (int cell = first; cell <= last; cell++) {
      int one = compare(me, cells[cell]);
      outcome |= CheckOutcome.has(outcome, VC_LOAD) ? one & CheckOutcome.FLAGS : one;
    }
    return outcome;
  }

  /** Gives the outcome that a write would have. */
  private int compare(ThreadClock me, int epoch) {
    if (epoch == me.epoch) {
      return 0;
    }
    int id = design.threadIdOf(epoch);
    if (id == me.id || epoch == EpochMemory.NEVER_WRITTEN) {
      return UPDATE;
    }
    int race = design.clockOf(epoch) > me.vector.get(id) ? RACE : 0;
    return id << CheckOutcome.FLAG_BITS | VC_LOAD | UPDATE | race;
  }

  /** Raises once for each run of bytes that one earlier write left. */
  private void raise(ThreadClock me, long address, int size, boolean write, long site) {
    ExceptionKind kind = ExceptionKind.of(write, true);
    int run;
    for (int done = 0; done < size; done += run) {
      long start = address + done;
      int epoch = epochs.epochAt(start);
      run = 1;
      if (CheckOutcome.has(compare(me, epoch), RACE)) {
        long otherSite = epochs.siteAt(start);
        while (done + run < size
            && epochs.epochAt(start + run) == epoch
            && epochs.siteAt(start + run) == otherSite) {
          run++;
        }
        host.exception(kind)
            .at(start, run)
            .by(me.thread, site)
            .after(clocks.threadOf(epoch), otherSite)
            .raise();
      }
    }
  }
}
