package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.json.SavedReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One scheme's figures for one configuration, as means over the seeds with 95% intervals.
 *
 * @param folder the reports of the first seed
 */
record Outcome(
    Study.Configuration configuration,
    SchemeInfo scheme,
    int seeds,
    List<Metric> metrics,
    String folder) {
  // The dots keep these apart from a scheme's own metrics, whose names are in snake case.
  static final String EXCEPTIONS = "total.exceptions";
  static final String SITES = "total.sites";
  static final String TRAFFIC = "total.added_traffic";
  static final String PARALLELISM = "run.parallelism";

  static final MetricGroup TOTALS = MetricGroup.table("Totals");
  private static final MetricGroup CLASSES =
      new MetricGroup("Added traffic by message class", MetricGroup.Layout.STACKED);

  static Outcome of(Study.Run first, String schemeId, List<SavedReport> seeds) {
    Map<String, List<Metric>> byName = new LinkedHashMap<>();
    for (SavedReport seed : seeds) {
      for (Metric metric : withTotals(seed, seed.scheme(schemeId))) {
        byName.computeIfAbsent(metric.name(), name -> new ArrayList<>()).add(metric);
      }
    }
    List<Metric> means = byName.values().stream().map(Metric::meanOf).toList();
    return new Outcome(
        first.configuration(),
        seeds.get(0).scheme(schemeId).info(),
        seeds.size(),
        means,
        first.folder());
  }

  private static List<Metric> withTotals(SavedReport report, SavedReport.Scheme scheme) {
    List<Metric> metrics = new ArrayList<>();
    metrics.add(
        metric(
            TOTALS, EXCEPTIONS, "Exceptions", scheme.exceptions(), "", "Exceptions in one replay"));
    metrics.add(
        metric(TOTALS, SITES, "Sites", scheme.sites(), "", "Pairs of source lines that raise"));
    if (!scheme.traffic().isEmpty()) {
      double percent = Costs.overheadPercent(scheme.traffic());
      String meaning = "Bytes added to those that the baseline protocol sends";
      metrics.add(metric(TOTALS, TRAFFIC, "Added traffic", percent, "%", meaning));
    }
    metrics.addAll(scheme.metrics());
    for (Traffic traffic : scheme.traffic()) {
      String label = traffic.messageClass();
      String name = "added_traffic." + label;
      metrics.add(metric(CLASSES, name, label, traffic.overheadPercent(), "%", traffic.meaning()));
    }
    report
        .parallelism()
        .ifPresent(
            value ->
                metrics.add(
                    metric(
                        TOTALS,
                        PARALLELISM,
                        "Parallelism",
                        value,
                        "threads",
                        "Threads running at once, on average")));
    return metrics;
  }

  private static Metric metric(
      MetricGroup group, String name, String label, double value, String unit, String meaning) {
    return new Metric(name, label, value, 0, unit, meaning, group, Metric.Role.NONE);
  }
}
