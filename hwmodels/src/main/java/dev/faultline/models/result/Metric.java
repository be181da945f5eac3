package dev.faultline.models.result;

import java.util.List;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * A described number.
 *
 * @param name the {@code metric} column, in snake case; unique within a scheme
 * @param label its column heading in the paper's table
 * @param value always finite
 * @param interval half the width of the 95% confidence interval over runs or samples; 0 for one
 *     exact run
 * @param meaning one line
 */
public record Metric(
    String name,
    String label,
    double value,
    double interval,
    String unit,
    String meaning,
    MetricGroup group,
    Role role,
    Basis basis) {

  /** What the value rests on. */
  public enum Basis {
    /** A replay of the whole trace, or the settings alone. */
    EXACT,
    /** Samples, scaled to the whole trace. */
    ESTIMATED,
    /** It cannot be scaled, and is only what the samples showed: as a rule, the largest of them. */
    NOT_ESTIMATED
  }

  public Metric(
      String name,
      String label,
      double value,
      double interval,
      String unit,
      String meaning,
      MetricGroup group,
      Role role) {
    this(name, label, value, interval, unit, meaning, group, role, Basis.EXACT);
  }

  public Metric withBasis(Basis newBasis) {
    // What is not estimated must not be compared with other schemes.
    Role kept = newBasis == Basis.NOT_ESTIMATED ? Role.NONE : role;
    return new Metric(name, label, value, interval, unit, meaning, group, kept, newBasis);
  }

  /** The mean of one metric's samples, with Student's 95% interval. */
  public static Metric meanOf(List<Metric> samples) {
    int count = samples.size();
    if (count == 1) {
      return samples.get(0);
    }
    SummaryStatistics statistics = new SummaryStatistics();
    samples.forEach(sample -> statistics.addValue(sample.value()));
    double quantile = new TDistribution(null, count - 1.0).inverseCumulativeProbability(0.975);
    double interval = quantile * statistics.getStandardDeviation() / Math.sqrt(count);
    // Estimates may all err alike, so more runs do not narrow their own intervals.
    double own =
        samples.stream()
            .filter(sample -> sample.basis == Basis.ESTIMATED)
            .mapToDouble(Metric::interval)
            .average()
            .orElse(0);
    return samples.get(0).withValue(statistics.getMean(), Math.max(interval, own));
  }

  public Metric withValue(double newValue, double newInterval) {
    return new Metric(name, label, newValue, newInterval, unit, meaning, group, role, basis);
  }

  /** What reports may compare it with in other schemes. A scheme gives each role at most once. */
  public enum Role {
    NONE,
    /** Percent more cycles than the baseline machine. */
    SLOWDOWN,
    /** Bytes of added hardware state for each core, or of metadata in all; the unit says which. */
    STORAGE,
    /** Plotted against {@link #STORAGE} and {@link #TIME_COST}. */
    AVAILABILITY,
    TIME_COST
  }
}
