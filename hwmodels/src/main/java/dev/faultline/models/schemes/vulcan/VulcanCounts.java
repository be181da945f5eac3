package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;

/** What the Vulcan hardware of all cores did, and the metrics that follow. */
final class VulcanCounts {
  static final MetricGroup OVERHEAD = MetricGroup.table("Tables 5 and 6: execution overhead");

  private static final MetricGroup VIOLATIONS = MetricGroup.table("Table 4: SC violations");
  private static final MetricGroup ACCESSES =
      new MetricGroup("Figure 14: pending and Unsafe accesses", MetricGroup.Layout.BARS);
  private static final MetricGroup QUEUE = MetricGroup.table("Section 5.3: the SCVQ");
  private static final MetricGroup TRAFFIC =
      new MetricGroup("Figure 16: bus traffic", MetricGroup.Layout.STACKED);
  private static final MetricGroup STORAGE = MetricGroup.table("Section 7.2: storage");

  long outOfOrderReads;
  long overflows;
  long searches;
  long uselessSearches;
  long dependences;

  private long samples;
  private long pendingSum;
  private long unsafeSum;
  private long mostPending;
  private long mostUnsafe;

  /** Takes a core's counts as it issues an access. */
  void sample(long pending, long unsafe) {
    samples++;
    pendingSum += pending;
    unsafeSum += unsafe;
    mostPending = Math.max(mostPending, pending);
    mostUnsafe = Math.max(mostUnsafe, unsafe);
  }

  /** The same for accesses of an in-order core, each of which is alone in its queue. */
  void sampleAlone(int accesses) {
    samples += accesses;
    pendingSum += accesses;
    unsafeSum += accesses;
    mostPending = Math.max(mostPending, Math.min(accesses, 1));
    mostUnsafe = mostPending;
  }

  static void measureViolations(Measurements out, Violations found, boolean exactCycles) {
    String unique = "Cycles with different sites in one run";
    count(out, VIOLATIONS, "unique_violations", "Unique", found.unique(), unique);
    count(out, VIOLATIONS, "violations", "Total", found.total, "Cycles that Vulcan finds in a run");
    String lost = "Cycles that went unseen because a full SCVQ had dropped an entry";
    count(out, VIOLATIONS, "lost_violations", "Lost", found.lost, lost);
    if (found.lost > 0) {
      out.caveat("An SCVQ overflowed, and so Vulcan missed a violation: raise vulcan.scvq.");
    }
    if (exactCycles) {
      String exact = "Accesses that close a cycle through any number of cores";
      count(out, VIOLATIONS, "exact_violations", "Exact", found.exact, exact);
      String missed = "Accesses that close a new cycle and raise nothing in Vulcan";
      count(out, VIOLATIONS, "missed_violations", "Missed", found.missed, missed);
    }
  }

  void measureQueue(Measurements out) {
    occupancy(out, "pending", "pending", pendingSum, mostPending);
    occupancy(out, "unsafe", "Unsafe", unsafeSum, mostUnsafe);
    String dropped = "Unsafe entries dropped from a full SCVQ";
    count(out, QUEUE, "scvq_overflows", "Overflows", overflows, dropped);
    String recorded = "Dependences whose source was in an SCVQ";
    count(out, QUEUE, "unsafe_dependences", "Unsafe dependences", dependences, recorded);
    String forced = "Reads sent to the bus because a later read of their bytes went first";
    count(out, QUEUE, "out_of_order_reads", "Out-of-order reads", outOfOrderReads, forced);
    total(out, QUEUE, "scvq_searches", "Searches", searches, "Bus accesses that hit in a filter");
    out.metric(
        QUEUE,
        "filter_false_positives",
        "Useless searches",
        Quantity.percent((double) uselessSearches, (double) searches),
        "%",
        "Searches of an SCVQ that did not have the word");
  }

  static void measureBus(Measurements out, Hierarchy hierarchy, MetadataMessages messages) {
    long metadataAccesses = messages.extra.messages();
    long transactions = hierarchy.transactions();
    long all = transactions + metadataAccesses;
    total(out, OVERHEAD, "bus_accesses", "Bus accesses", all, "Coherence and Metadata accesses");
    out.metric(
        OVERHEAD,
        "metadata_bus_accesses",
        "Metadata",
        Quantity.percent((double) metadataAccesses, (double) all),
        "%",
        "Bus accesses that carry only metadata");
    long piggybacked = messages.piggybacked.bytes();
    long extra = messages.extra.bytes() + messages.snoopBytes();
    long coherence = hierarchy.trafficBytes();
    long total = coherence + piggybacked + extra;
    share(out, "coherence_traffic", "No Vulcan", coherence, total, "Coherence messages");
    share(
        out,
        "piggybacked_traffic",
        "Piggybacked",
        piggybacked,
        total,
        MetadataMessages.ON_TRANSACTIONS);
    share(out, "extra_traffic", "Extra", extra, total, MetadataMessages.ALONE);
  }

  static void measureStorage(Measurements out, VulcanDesign design, int cores) {
    String unit = "bytes/core";
    out.metric(
        STORAGE,
        "scvq_bytes",
        "SCVQ",
        Quantity.constant(design.queueBytes(cores)),
        unit,
        "SCVQ size");
    out.metric(
        STORAGE,
        "v_state_bytes",
        "V-states",
        Quantity.constant(design.stateBytes()),
        unit,
        "V-state bits");
    out.metric(
        Metric.Role.STORAGE,
        STORAGE,
        "storage_bytes",
        "Total",
        Quantity.constant(design.storageBytes(cores)),
        unit,
        "The SCVQ, its filter, the V-states and the performed points");
  }

  void restartCounts() {

    outOfOrderReads = 0;
    overflows = 0;
    searches = 0;
    uselessSearches = 0;
    dependences = 0;
    samples = 0;
    pendingSum = 0;
    unsafeSum = 0;
    mostPending = 0;
    mostUnsafe = 0;
  }

  private void occupancy(Measurements out, String name, String kind, long sum, long most) {
    String meaning = " of a core's " + kind + " accesses, as it issues one";
    Quantity mean = Quantity.ratio((double) sum, (double) samples);
    out.metric(ACCESSES, "mean_" + name, "Mean " + kind, mean, "accesses", "Mean" + meaning);
    out.metric(
        ACCESSES, "max_" + name, "Most " + kind, (double) most, "accesses", "Maximum" + meaning);
  }

  private static void share(
      Measurements out, String name, String label, long bytes, long total, String what) {
    Quantity share = Quantity.percent((double) bytes, (double) total);
    out.metric(TRAFFIC, name, label, share, "%", what + ", as a share of all bus bytes");
  }

  private static void count(
      Measurements out, MetricGroup group, String name, String label, long n, String meaning) {
    out.metric(group, name, label, (double) n, "count", meaning);
  }

  private static void total(
      Measurements out, MetricGroup group, String name, String label, long n, String meaning) {
    out.metric(group, name, label, Quantity.total(n), "count", meaning);
  }
}
