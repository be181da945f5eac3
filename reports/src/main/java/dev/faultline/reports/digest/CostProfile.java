package dev.faultline.reports.digest;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Traffic;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * The three costs by which hardware schemes are compared on one machine.
 *
 * @param slowdown percent
 * @param addedTraffic percent
 * @param storage bytes for each core, with an even share of what belongs to none
 */
public record CostProfile(String scheme, double slowdown, double addedTraffic, double storage) {
  /** Empty for a scheme that does not model all three. */
  public static Optional<CostProfile> of(
      String scheme, List<Metric> metrics, List<Traffic> traffic, int cores) {
    Optional<Metric> slowdown = withRole(metrics, Metric.Role.SLOWDOWN);
    Optional<Metric> storage = withRole(metrics, Metric.Role.STORAGE);
    if (slowdown.isEmpty() || storage.isEmpty() || traffic.isEmpty()) {
      return Optional.empty();
    }
    double perCore = storage.get().value() / (storage.get().unit().equals("bytes") ? cores : 1);
    return Optional.of(
        new CostProfile(scheme, slowdown.get().value(), Costs.overheadPercent(traffic), perCore));
  }

  /** The percentages are ratios to a baseline, so their means are geometric. */
  public static CostProfile meanOf(List<CostProfile> samples) {
    return new CostProfile(
        samples.get(0).scheme,
        meanPercent(samples, CostProfile::slowdown),
        meanPercent(samples, CostProfile::addedTraffic),
        samples.stream().mapToDouble(CostProfile::storage).average().orElseThrow());
  }

  private static double meanPercent(List<CostProfile> samples, ToDoubleFunction<CostProfile> cost) {
    return 100
        * Math.expm1(
            samples.stream()
                .mapToDouble(s -> Math.log1p(cost.applyAsDouble(s) / 100))
                .average()
                .orElseThrow());
  }

  private static Optional<Metric> withRole(List<Metric> metrics, Metric.Role role) {
    return metrics.stream().filter(metric -> metric.role() == role).findFirst();
  }
}
