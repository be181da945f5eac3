package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The outcomes at one thread count and one value of each swept setting. No mean reaches further.
 */
record Slice(List<String> values, List<Outcome> outcomes) {
  /** In the place of a workload's name, which cannot start with a bracket. */
  static final String MEAN = "(geomean)";

  List<String> workloads() {
    return outcomes.stream().map(Outcome::workload).distinct().toList();
  }

  List<SchemeInfo> schemes() {
    return outcomes.stream().map(Outcome::scheme).distinct().toList();
  }

  List<Outcome> of(SchemeInfo scheme) {
    return outcomes.stream().filter(outcome -> outcome.scheme().equals(scheme)).toList();
  }

  Optional<Outcome> of(String workload, String schemeId) {
    return outcomes.stream()
        .filter(one -> one.workload().equals(workload) && one.scheme().id().equals(schemeId))
        .findFirst();
  }

  List<SchemeInfo> schemesWith(Cost cost) {
    return schemes().stream().filter(scheme -> mean(scheme, cost).isPresent()).toList();
  }

  Optional<Metric> mean(SchemeInfo scheme, Cost cost) {
    List<Metric> samples = of(scheme).stream().flatMap(one -> cost.of(one).stream()).toList();
    return samples.isEmpty() ? Optional.empty() : Optional.of(cost.meanOf(samples));
  }

  /** Each scheme's mean costs, as if they were those of one more workload. */
  List<Outcome> means() {
    List<Outcome> means = new ArrayList<>();
    for (SchemeInfo scheme : schemes()) {
      List<Metric> costs = new ArrayList<>();
      for (Cost cost : Cost.values()) {
        mean(scheme, cost).ifPresent(costs::add);
      }
      means.add(
          new Outcome(
              new Study.Configuration(MEAN, values),
              scheme,
              of(scheme).stream().mapToInt(Outcome::seeds).min().orElseThrow(),
              of(scheme).stream().mapToInt(Outcome::recordings).min().orElseThrow(),
              costs,
              ""));
    }
    return means;
  }

  List<Outcome> outcomesAndMeans() {
    List<Outcome> all = new ArrayList<>(outcomes);
    all.addAll(means());
    return all;
  }
}
