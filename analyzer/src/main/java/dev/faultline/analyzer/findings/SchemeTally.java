package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.replay.SchemeException;
import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.Measurements;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Adds up one scheme's outcomes over processes and runs, and applies the suppressions. */
public final class SchemeTally {
  private static final MetricGroup EXCEPTIONS = MetricGroup.table("Exceptions");

  private final SchemeType type;
  private final Rules rules;
  private final Set<Rule> usedRules;
  private final List<List<Finding>> findingsByRun = new ArrayList<>();
  private final List<Finding> suppressed = new ArrayList<>();
  private final List<Measurements> measuredRuns = new ArrayList<>();
  private final Set<String> caveats = new LinkedHashSet<>();

  public SchemeTally(SchemeType type, int runs, Rules rules, Set<Rule> usedRules) {
    this.type = type;
    this.usedRules = usedRules;
    this.rules = rules;
    for (int run = 0; run < runs; run++) {
      findingsByRun.add(new ArrayList<>());
    }
  }

  /** Metrics are taken from the principal process alone. */
  public void add(int run, SchemeOutcome outcome, boolean principal) {
    List<Finding> kept = new ArrayList<>();
    for (Finding finding : outcome.findings()) {
      List<Rule> matches = rules.suppressing(finding);
      usedRules.addAll(matches);
      (matches.isEmpty() ? kept : suppressed).add(finding);
    }
    findingsByRun.get(run).addAll(FindingMerger.merge(kept));
    caveats.addAll(outcome.measurements().caveats());
    if (principal) {
      measuredRuns.add(outcome.measurements());
    }
  }

  /** The scheme could not model this trace, while others could. */
  public void refused(String reason) {
    caveats.add("It could not model this trace, so its silence means nothing: " + reason + ".");
  }

  public SchemeResult result() {
    List<Finding> findings =
        FindingMerger.merge(findingsByRun.stream().flatMap(List::stream).toList());
    List<List<Metric>> metrics = new ArrayList<>();
    for (int run = 0; run < measuredRuns.size(); run++) {
      Measurements counts = new Measurements();
      count(counts, FindingMerger.merge(findingsByRun.get(run)), "", "", "");
      if (measuredRuns.size() > 1) {
        count(counts, findings, "_all_runs", ", all runs", ", over all runs together");
      }
      metrics.add(new ArrayList<>(counts.metrics()));
      if (measuredRuns.get(run).metrics().stream()
          .anyMatch(metric -> metric.basis() != Metric.Basis.EXACT)) {
        metrics.get(run).replaceAll(count -> count.withBasis(Metric.Basis.NOT_ESTIMATED));
      }
      metrics.get(run).addAll(measuredRuns.get(run).metrics());
      check(metrics.get(run));
    }
    return new SchemeResult(
        type.info(),
        findings,
        FindingMerger.merge(suppressed).size(),
        RunStatistics.metrics(metrics),
        RunStatistics.traffic(measuredRuns.stream().map(Measurements::trafficClasses).toList()),
        measuredRuns.isEmpty() ? List.of() : measuredRuns.get(0).distributions(),
        List.copyOf(caveats));
  }

  /** The same metrics, with the counts of other findings. */
  static List<Metric> recounted(List<Metric> metrics, List<Finding> findings) {
    Measurements counts = new Measurements();
    count(counts, findings, "", "", "");
    Map<String, Metric> byName = new HashMap<>();
    counts.metrics().forEach(count -> byName.put(count.name(), count));
    return metrics.stream().map(metric -> byName.getOrDefault(metric.name(), metric)).toList();
  }

  private void check(List<Metric> metrics) {
    Set<String> names = new HashSet<>();
    for (Metric metric : metrics) {
      String fault = "gave the metric '" + metric.name() + "'";
      if (!names.add(metric.name())) {
        throw new SchemeException(fault + ", whose name is taken; rename it").in(type);
      }
      if (!Double.isFinite(metric.value())) {
        throw new SchemeException(
                fault + " the value " + metric.value() + "; Measurements.ratio divides safely")
            .in(type);
      }
    }
  }

  private static void count(
      Measurements out, List<Finding> findings, String name, String label, String meaning) {
    out.metric(
        EXCEPTIONS,
        "exceptions" + name,
        "Exceptions" + label,
        (double) findings.stream().mapToLong(Finding::count).sum(),
        "exceptions",
        "Exceptions raised and not suppressed" + meaning + ".");
    out.metric(
        EXCEPTIONS,
        "exception_sites" + name,
        "Findings" + label,
        (double) FindingMerger.countSites(findings),
        "site pairs",
        "Distinct kinds and pairs of instructions among them" + meaning + ".");
  }
}
