package dev.faultline.models.schemes.clean;

import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDED;
import static dev.faultline.models.schemes.clean.CheckOutcome.EXPANDS;
import static dev.faultline.models.schemes.clean.CheckOutcome.MIXED;
import static dev.faultline.models.schemes.clean.CheckOutcome.UPDATE;
import static dev.faultline.models.schemes.clean.CheckOutcome.VC_LOAD;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.MetricGroup;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sorts accesses by the work that their check took (Figure 10). */
final class Breakdown {
  private static final MetricGroup BY_WORK =
      new MetricGroup("Figure 10: accesses by race check", MetricGroup.Layout.STACKED);
  private static final MetricGroup BY_STATE =
      new MetricGroup("Figure 10: accesses by line state", MetricGroup.Layout.STACKED);
  private static final MetricGroup FREQUENCY = MetricGroup.table("Figure 7: shared accesses");
  private static final MetricGroup SUMMARY = MetricGroup.table("Common cases");
  private static final int WORK = VC_LOAD | UPDATE | EXPANDS;

  private final Design.Layout layout;
  private final long[] byOutcome = new long[CheckOutcome.FLAGS + 1];

  Breakdown(Design.Layout layout) {
    this.layout = layout;
  }

  void count(int outcome) {
    byOutcome[outcome & CheckOutcome.FLAGS]++;
  }

  /** Adds how often the program makes an access that needs a check. */
  void measureFrequency(Measurements out, double baselineCycles) {
    long shared = sum(0, 0);
    out.metric(
        FREQUENCY,
        "shared_accesses",
        "Shared",
        Quantity.total(shared),
        "accesses",
        "Accesses with a check");
    out.metric(
        FREQUENCY,
        "shared_access_rate",
        "Frequency",
        Quantity.per(1000, (double) shared, baselineCycles),
        "per 1,000 cycles",
        "Shared accesses of all threads, over the time without detection");
  }

  void restartCounts() {
    Arrays.fill(byOutcome, 0);
  }

  /** Adds the shares. Accesses that were never counted are the private ones. */
  void measure(Measurements out, long accesses) {
    long shared = sum(0, 0);
    long own = accesses - shared;
    // Only the compact layout expands lines in the modelled machine.
    int work = layout == Design.Layout.COMPACT ? WORK : WORK & ~EXPANDS;
    long fast = sum(work, 0);
    long expand = shared - sum(work & EXPANDS, 0);
    long compact =
        switch (layout) {
          case COMPACT -> sum(EXPANDED, 0);
          case ONE_BYTE -> shared;
          case FOUR_BYTES -> 0;
        };

    Shares byWork = new Shares(out, BY_WORK, accesses);
    byWork.add("private", "Private", own, "To the own stack, or private to the runtime");
    byWork.add("fast", "Fast", fast, "Only load an epoch: sameThread, and a read or sameEpoch");
    byWork.add("vc_load", "VC load", sum(work, VC_LOAD), "Also load a vector-clock element");
    byWork.add("update", "Update", sum(work, UPDATE), "Also write the epoch");
    byWork.add("vc_load_update", "VC load & update", sum(work, VC_LOAD | UPDATE), "Do both");
    byWork.add("expand", "Expand", expand, "Turn a compact line into an expanded one");

    Shares byState = new Shares(out, BY_STATE, accesses);
    byState.add("no_metadata", "Private", own, "Need no epoch");
    byState.add("compact", "Compact", compact, "Find as many bytes of epochs as of data");
    byState.add("expanded", "Expanded", shared - compact, "Find an epoch for each byte");

    Shares common = new Shares(out, SUMMARY, accesses);
    common.add("private_or_fast", "Private or fast", own + fast, "Need at most an epoch load");
    common.add("private_or_compact", "Private or compact", own + compact, "Meet no expanded line");
    new Shares(out, SUMMARY, shared)
        .add("one_epoch", "One epoch", sum(MIXED, 0), "Shared ones with one epoch in each line");
  }

  /** How many accesses had just the given flags among those of the mask. */
  private long sum(int mask, int flags) {
    return IntStream.range(0, byOutcome.length)
        .filter(outcome -> (outcome & mask) == flags)
        .mapToLong(outcome -> byOutcome[outcome])
        .sum();
  }

  private record Shares(Measurements out, MetricGroup group, long whole) {
    void add(String name, String label, long part, String meaning) {
      Quantity share = Quantity.percent((double) part, (double) whole);
      out.metric(group, name + "_accesses", label, share, "%", meaning);
    }
  }
}
