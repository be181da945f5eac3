package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.json.SavedReport;
import java.util.ArrayList;
import java.util.List;

/** The metrics that a study adds to a scheme's own. */
final class Totals {
  // The dots keep these apart from a scheme's own metrics, whose names are in snake case.
  static final String EXCEPTIONS = "total.exceptions";
  static final String SITES = "total.sites";
  static final String TRAFFIC = "total.added_traffic";
  static final String BYTES_PER_INSTRUCTION = "total.added_bytes_per_instruction";
  static final String STORAGE = "total.storage";
  static final String PARALLELISM = "run.parallelism";
  static final String INSTRUCTIONS = "run.instructions";

  static final MetricGroup GROUP = MetricGroup.table("Totals");
  private static final MetricGroup BYTES = MetricGroup.table("Traffic in bytes");
  private static final MetricGroup CLASSES =
      new MetricGroup("Added traffic by message class", MetricGroup.Layout.STACKED);

  private final List<Metric> metrics = new ArrayList<>();

  private Totals() {}

  static List<Metric> withOwn(SavedReport report, SavedReport.Scheme scheme) {
    Totals totals = new Totals();
    totals.addAll(report, scheme);
    return totals.metrics;
  }

  private void addAll(SavedReport report, SavedReport.Scheme scheme) {
    add(GROUP, EXCEPTIONS, "Exceptions", scheme.exceptions(), "", "Exceptions in one replay");
    add(GROUP, SITES, "Sites", scheme.sites(), "", "Pairs of source lines that raise");
    double warmup = Double.parseDouble(report.changedSettings().getOrDefault("warmup", "0"));
    double instructions = Math.max(0, report.instructions() - warmup);
    if (!scheme.traffic().isEmpty()) {
      addTraffic(scheme.traffic(), Costs.trafficInterval(scheme.metrics()), instructions);
    }
    Costs.storage(scheme.metrics(), report.cores())
        .ifPresent(own -> add(GROUP, STORAGE, "Storage", own.value(), own.unit(), own.meaning()));
    // A study would plot and average what the samples merely showed.
    scheme.metrics().stream()
        .filter(own -> own.basis() != Metric.Basis.NOT_ESTIMATED)
        .forEach(metrics::add);
    for (Traffic traffic : scheme.traffic()) {
      String label = traffic.messageClass();
      add(
          CLASSES,
          "added_traffic." + label,
          label,
          traffic.overheadPercent(),
          "%",
          traffic.meaning());
      widenLast(traffic.interval());
    }
    String atOnce = "Threads running at once, on average";
    report
        .parallelism()
        .ifPresent(value -> add(GROUP, PARALLELISM, "Parallelism", value, "threads", atOnce));
    add(GROUP, INSTRUCTIONS, "Instructions", instructions, "", "Instructions after the warm-up");
  }

  private void addTraffic(List<Traffic> traffic, double interval, double instructions) {
    String more = "Bytes added to those that the baseline protocol sends";
    add(GROUP, TRAFFIC, "Added traffic", Costs.overheadPercent(traffic), "%", more);
    widenLast(interval);
    double sent = traffic.stream().mapToDouble(Traffic::bytes).sum();
    double baseline = traffic.stream().mapToDouble(Traffic::baselineBytes).sum();
    add(BYTES, "total.bytes", "Sent", sent, "bytes", "All that is sent with the scheme");
    add(
        BYTES,
        "total.baseline_bytes",
        "Baseline",
        baseline,
        "bytes",
        "All that is sent without it");
    add(BYTES, "total.added_bytes", "Added", sent - baseline, "bytes", more);
    if (instructions > 0) {
      add(
          BYTES,
          BYTES_PER_INSTRUCTION,
          "Added for each instruction",
          (sent - baseline) / instructions,
          "bytes",
          "Unlike a percentage, it does not grow as the baseline's traffic shrinks");
    }
  }

  private void add(
      MetricGroup group, String name, String label, double value, String unit, String meaning) {
    metrics.add(new Metric(name, label, value, 0, unit, meaning, group, Metric.Role.NONE));
  }

  private void widenLast(double interval) {
    if (interval > 0) {
      Metric last = metrics.remove(metrics.size() - 1);
      metrics.add(last.withValue(last.value(), interval).withBasis(Metric.Basis.ESTIMATED));
    }
  }
}
