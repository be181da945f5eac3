package dev.faultline.models;

import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.AbstractHistogram;

/** Collects what one replay of one model measured. Every seed must give the same names. */
public final class Measurements {
  private final List<Metric> metrics = new ArrayList<>();
  private final List<Traffic> traffic = new ArrayList<>();
  private final List<Distribution> distributions = new ArrayList<>();
  private final List<String> caveats = new ArrayList<>();

  /** Adds a metric. The parameters are those of {@link Metric}. */
  public void metric(
      MetricGroup group, String name, String label, double value, String unit, String meaning) {
    metric(Metric.Role.NONE, group, name, label, value, unit, meaning);
  }

  /** Adds a metric that reports compare across schemes. */
  public void metric(
      Metric.Role role,
      MetricGroup group,
      String name,
      String label,
      double value,
      String unit,
      String meaning) {
    metrics.add(new Metric(name, label, value, 0, unit, meaning, group, role));
  }

  public void traffic(Traffic messageClass) {
    traffic.add(messageClass);
  }

  public void distribution(String name, String unit, String meaning, AbstractHistogram histogram) {
    distributions.add(Distribution.of(name, unit, meaning, histogram));
  }

  public void distribution(Distribution distribution) {
    distributions.add(distribution);
  }

  /** Adds a sentence that qualifies this run's results. */
  public void caveat(String text) {
    caveats.add(text);
  }

  public double value(String name) {
    return metrics.stream()
        .filter(metric -> metric.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no metric named " + name))
        .value();
  }

  public List<Metric> metrics() {
    return List.copyOf(metrics);
  }

  public List<Traffic> trafficClasses() {
    return List.copyOf(traffic);
  }

  public List<Distribution> distributions() {
    return List.copyOf(distributions);
  }

  public List<String> caveats() {
    return List.copyOf(caveats);
  }

  /** A quotient that is 0 when there is nothing to divide by. */
  public static double ratio(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
  }

  public static double percent(double part, double whole) {
    return 100 * ratio(part, whole);
  }
}
