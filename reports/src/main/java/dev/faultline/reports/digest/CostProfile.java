package dev.faultline.reports.digest;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Traffic;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The three costs by which hardware schemes are compared on one machine.
 *
 * @param slowdown percent
 * @param addedTraffic percent
 * @param storage as {@link Costs#storage} gives it; empty if the scheme does not report it
 */
public record CostProfile(
    String scheme, double slowdown, double addedTraffic, OptionalDouble storage) {
  /** Empty for a scheme that has no slowdown or no traffic. */
  public static Optional<CostProfile> of(
      String scheme, List<Metric> metrics, List<Traffic> traffic, int cores) {
    Optional<Metric> slowdown = Costs.slowdown(metrics);
    if (slowdown.isEmpty() || traffic.isEmpty()) {
      return Optional.empty();
    }
    OptionalDouble perCore =
        Costs.storage(metrics, cores).stream().mapToDouble(Metric::value).findFirst();
    return Optional.of(
        new CostProfile(scheme, slowdown.get().value(), Costs.overheadPercent(traffic), perCore));
  }
}
