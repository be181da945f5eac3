package dev.faultline.models.schemes.arc;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;

/** Names and describes what ARC has counted. */
final class ArcMetrics {
  static final MetricGroup TIME = MetricGroup.table("Execution time");

  private static final MetricGroup COMMITS = MetricGroup.table("Region boundaries");
  private static final MetricGroup CACHES = MetricGroup.table("Caches, for data accesses");

  private ArcMetrics() {}

  static void measureStorage(Measurements out, ArcDesign design, double shareOfAim) {
    Machine machine = design.machine();
    // Two vectors, a version, and a bit each for a doubt and for a rival's write.
    long bitsPerLine = 2L * machine.lineBytes() + ArcMessages.VERSION_BYTES * Byte.SIZE + 2;
    long bits = machine.privateLines() * bitsPerLine + design.signatureBits();
    out.metric(
        Metric.Role.STORAGE,
        TIME,
        "cache_state_bytes",
        "Added state",
        Quantity.constant(Math.ceil(bits / 8.0 + shareOfAim)),
        "bytes/core",
        "Access bits and versions of the private caches, a signature, and a share of the AIM");
  }

  static void measureCommits(Measurements out, RegionCommit commits, SharedCache shared) {
    String all = ", over all cores";
    count(
        out,
        COMMITS,
        "regions",
        "Regions",
        commits.regions,
        "regions",
        "Regions with at least one data access");
    count(
        out,
        COMMITS,
        "pre_commit_cycles",
        "Pre-commit",
        commits.preCommitCycles,
        "cycles",
        "Checking written lines" + all);
    count(
        out,
        COMMITS,
        "validation_cycles",
        "Validation",
        commits.validationCycles,
        "cycles",
        "Validating lines that were read" + all);
    count(
        out,
        COMMITS,
        "post_commit_cycles",
        "Post-commit",
        commits.postCommitCycles,
        "cycles",
        "Publishing writes" + all);
    count(
        out,
        COMMITS,
        "validated_lines",
        "Validated",
        commits.validatedLines,
        "lines",
        "Lines that were read, and are in the write signature");
    count(
        out,
        COMMITS,
        "failed_validations",
        "Failed",
        shared.checks.failedValidations,
        "lines",
        "Validations that found a change to a byte that was read");
  }

  static void measureCaches(Measurements out, RegionBody body, SharedCache shared) {
    count(
        out,
        CACHES,
        "l1_accesses",
        "L1 accesses",
        body.accesses,
        "lines",
        "Look-ups of a line in an L1");
    count(
        out,
        CACHES,
        "l1_misses",
        "L1 misses",
        body.l1Misses,
        "lines",
        "Look-ups that found no current copy");
    rate(
        out, "l1_miss_rate", "L1 miss rate", body.l1Misses, body.accesses, "L1 accesses that miss");
    rate(
        out,
        "l2_miss_rate",
        "L2 miss rate",
        body.fetches,
        body.l1Misses,
        "L1 misses that also miss in the private L2");
    rate(
        out,
        "shared_miss_rate",
        "Shared miss rate",
        body.fetchesFromMemory,
        body.fetches,
        "L2 misses that go on to memory");
    count(
        out,
        CACHES,
        "confirmed_copies",
        "Confirmed",
        body.confirmedCopies,
        "lines",
        "Doubtful copies whose version was still the shared one");
    count(
        out,
        CACHES,
        "recalls",
        "Recalls",
        shared.recalls,
        "lines",
        "Deferred write-backs that were called for");
    count(
        out,
        CACHES,
        "memory_reads",
        "Memory reads",
        shared.memoryReads,
        "lines",
        "Lines read from memory");
    count(
        out,
        CACHES,
        "memory_writes",
        "Memory writes",
        shared.memoryWrites,
        "lines",
        "Lines written to memory");
  }

  private static void count(
      Measurements out,
      MetricGroup group,
      String name,
      String label,
      long n,
      String unit,
      String meaning) {
    out.metric(group, name, label, Quantity.total(n), unit, meaning);
  }

  private static void rate(
      Measurements out, String name, String label, long part, long whole, String meaning) {
    out.metric(CACHES, name, label, Quantity.percent((double) part, (double) whole), "%", meaning);
  }
}
