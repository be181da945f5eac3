package dev.faultline.models.machine.core;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Scheme;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** A baseline: the cores and caches, with no scheme. Equal ones are replayed once. */
public record NoDetection(CoreDesign design, Fencing fencing) implements Function<Host, Scheme> {
  /** Its name among a scheme's baselines. */
  public static final String NAME = "no-detection";

  private static final MetricGroup GROUP = MetricGroup.table("Memory hierarchy without detection");

  /** The baselines of a scheme that has only this one, with a stock compiler's fences. */
  public static Map<String, Function<Host, Scheme>> on(CoreDesign design) {
    return Map.of(NAME, new NoDetection(design, Fencing.CALLS));
  }

  /** Its results, among those of a scheme's baselines. */
  public static Measurements among(Map<String, Measurements> baselines) {
    return Objects.requireNonNull(baselines.get(NAME));
  }

  @Override
  public Scheme apply(Host host) {
    return new Multicore(design, fencing, new Hierarchy(design.machine()), host);
  }

  /** Repeats the baseline's misses among a scheme's own metrics. */
  public static void copyMissRates(Measurements baseline, Measurements out) {
    for (Metric metric : baseline.metrics()) {
      if (metric.name().contains("_miss")) {
        out.metric(
            GROUP,
            "baseline_" + metric.name(),
            metric.label(),
            baseline.quantity(metric.name()),
            metric.unit(),
            metric.meaning() + ", without detection");
      }
    }
  }
}
