package dev.faultline.reports.digest;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Traffic;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/**
 * The three costs by which hardware schemes are compared on one machine.
 *
 * @param slowdown percent
 * @param addedTraffic percent
 * @param storage bytes for each core, with an even share of what belongs to none; empty if the
 *     scheme does not report it
 */
public record CostProfile(
    String scheme, double slowdown, double addedTraffic, OptionalDouble storage) {
  /** Empty for a scheme that has no slowdown or no traffic. */
  public static Optional<CostProfile> of(
      String scheme, List<Metric> metrics, List<Traffic> traffic, int cores) {
    Optional<Metric> slowdown = withRole(metrics, Metric.Role.SLOWDOWN);
    if (slowdown.isEmpty() || traffic.isEmpty()) {
      return Optional.empty();
    }
    OptionalDouble perCore =
        withRole(metrics, Metric.Role.STORAGE).stream()
            .mapToDouble(storage -> storage.value() / (storage.unit().equals("bytes") ? cores : 1))
            .findFirst();
    return Optional.of(
        new CostProfile(scheme, slowdown.get().value(), Costs.overheadPercent(traffic), perCore));
  }

  /** The percentages are ratios to a baseline, so their means are geometric. */
  public static CostProfile meanOf(List<CostProfile> samples) {
    return new CostProfile(
        samples.get(0).scheme,
        meanPercent(samples, CostProfile::slowdown),
        meanPercent(samples, CostProfile::addedTraffic),
        samples.stream().flatMapToDouble(sample -> sample.storage.stream()).average());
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
