package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.json.SavedReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One scheme's figures for one configuration, as means over the seeds and recordings with 95%
 * intervals.
 *
 * @param folder the reports of the first run; empty for a mean over workloads
 */
record Outcome(
    Study.Configuration configuration,
    SchemeInfo scheme,
    int seeds,
    int recordings,
    List<Metric> metrics,
    String folder) {

  /** The runs differ only in their seeds and recordings. */
  static Outcome of(String schemeId, Map<Study.Run, SavedReport> runs) {
    Map<String, Map<Study.Run, Metric>> byName = new LinkedHashMap<>();
    runs.forEach(
        (run, report) -> {
          for (Metric metric : Totals.withOwn(report, report.scheme(schemeId))) {
            byName.computeIfAbsent(metric.name(), name -> new LinkedHashMap<>()).put(run, metric);
          }
        });
    Map.Entry<Study.Run, SavedReport> first = runs.entrySet().iterator().next();
    return new Outcome(
        first.getKey().configuration(),
        first.getValue().scheme(schemeId).info(),
        (int) runs.keySet().stream().map(Study.Run::seed).distinct().count(),
        (int) runs.keySet().stream().map(Study.Run::recording).distinct().count(),
        byName.values().stream().map(Outcome::meanOf).toList(),
        first.getKey().folder());
  }

  String workload() {
    return configuration.workload();
  }

  Optional<Metric> named(String name) {
    return metrics.stream().filter(metric -> metric.name().equals(name)).findFirst();
  }

  /**
   * Runs that share a recording, or a seed, are not independent samples. So each of the two gets an
   * interval of its own, and those add as independent errors do.
   */
  private static Metric meanOf(Map<Study.Run, Metric> samples) {
    Map<Integer, List<Metric>> byRecording = new LinkedHashMap<>();
    Map<Long, List<Metric>> bySeed = new LinkedHashMap<>();
    samples.forEach(
        (run, sample) -> {
          byRecording.computeIfAbsent(run.recording(), key -> new ArrayList<>()).add(sample);
          bySeed.computeIfAbsent(run.seed(), key -> new ArrayList<>()).add(sample);
        });
    if (byRecording.size() == 1 || bySeed.size() == 1) {
      return Metric.meanOf(List.copyOf(samples.values()));
    }
    Metric recordings = Metric.meanOf(byRecording.values().stream().map(Metric::meanOf).toList());
    Metric seeds = Metric.meanOf(bySeed.values().stream().map(Metric::meanOf).toList());
    return recordings.withValue(
        recordings.value(), Math.hypot(recordings.interval(), seeds.interval()));
  }
}
