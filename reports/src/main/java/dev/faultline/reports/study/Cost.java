package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.digest.Costs;
import java.util.List;
import java.util.Optional;

/** The figures that all schemes have in one unit, and that are averaged over the workloads. */
enum Cost {
  SLOWDOWN("Slowdown", "%"),
  TRAFFIC("Added traffic", "%"),
  STORAGE("Storage", "bytes for each core");

  final String title;
  final String unit;

  Cost(String title, String unit) {
    this.title = title;
    this.unit = unit;
  }

  String axis() {
    return title + " (" + unit + ")";
  }

  Optional<Metric> of(Outcome outcome) {
    return switch (this) {
      case SLOWDOWN -> Costs.slowdown(outcome.metrics());
      case TRAFFIC -> outcome.named(Totals.TRAFFIC);
      case STORAGE -> outcome.named(Totals.STORAGE);
    };
  }

  /** A percentage stands for a ratio to the baseline, so 10% enters the mean as 1.1. */
  Metric meanOf(List<Metric> samples) {
    return geometricMean(samples, this == STORAGE ? 0 : 100);
  }

  /**
   * The mean of {@code offset + value}, less the offset. Its interval takes the samples' errors as
   * independent.
   */
  static Metric geometricMean(List<Metric> samples, double offset) {
    Metric first = samples.get(0);
    if (samples.stream().anyMatch(sample -> offset + sample.value() <= 0)) {
      return first.withValue(0 - offset, 0);
    }
    double logs = 0;
    double squares = 0;
    for (Metric sample : samples) {
      // Relative to the first, so that equal samples give exactly their value.
      logs += Math.log((offset + sample.value()) / (offset + first.value()));
      squares += Math.pow(sample.interval() / (offset + sample.value()), 2);
    }
    double mean = first.value() + (offset + first.value()) * Math.expm1(logs / samples.size());
    return first.withValue(mean, (offset + mean) * Math.sqrt(squares) / samples.size());
  }
}
