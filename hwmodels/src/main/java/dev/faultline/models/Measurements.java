package dev.faultline.models;

import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.AbstractHistogram;

/** Collects what one replay of one model measured. Every seed must give the same names. */
public final class Measurements {
  private final List<Metric> metrics = new ArrayList<>();
  private final Map<String, Quantity> quantities = new HashMap<>();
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
    metric(role, group, name, label, Quantity.unscaled(value), unit, meaning);
  }

  /** Adds a metric that a sampled replay can estimate. */
  public void metric(
      MetricGroup group, String name, String label, Quantity value, String unit, String meaning) {
    metric(Metric.Role.NONE, group, name, label, value, unit, meaning);
  }

  public void metric(
      Metric.Role role,
      MetricGroup group,
      String name,
      String label,
      Quantity value,
      String unit,
      String meaning) {
    metrics.add(new Metric(name, label, value.value(), 0, unit, meaning, group, role));
    quantities.put(name, value);
  }

  /** Adds a metric as it is, such as an estimate. */
  public void metric(Metric metric) {
    metrics.add(metric);
    quantities.put(metric.name(), Quantity.unscaled(metric.value()));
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
    return quantity(name).value();
  }

  public Quantity quantity(String name) {
    Quantity quantity = quantities.get(name);
    if (quantity == null) {
      throw new IllegalArgumentException("no metric named " + name);
    }
    return quantity;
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
