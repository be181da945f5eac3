package dev.faultline.analyzer.sample;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Metric.Basis;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/** Scales what a scheme measured in the samples to the whole run, with 95% intervals. */
public final class Estimates {

  private static final MetricGroup TRAFFIC = MetricGroup.table("Estimated traffic");

  // Cuts and prologues err alike in all samples, so no scatter shows that. An interval allows
  // for it with a share of the value, and for an overhead also with a part of a point.
  private static final double RELATIVE_ALLOWANCE = 0.04;
  private static final double OVERHEAD_ALLOWANCE = 0.3;

  private record Estimate(double value, double interval) {
    Estimate ofOverhead() {
      return new Estimate(value, interval + OVERHEAD_ALLOWANCE);
    }
  }

  private final Strata strata;
  private final List<Measurements> samples;

  private Estimates(Strata strata, List<Measurements> samples) {
    this.strata = strata;
    this.samples = samples;
  }

  /** Distributions are left out, since percentiles cannot be weighed. */
  public static Measurements of(Strata strata, List<Measurements> samples) {
    Estimates estimates = new Estimates(strata, samples);

    Measurements whole = new Measurements();
    samples.get(0).metrics().forEach(metric -> whole.metric(estimates.metric(metric)));
    estimates.addTraffic(whole);
    samples.forEach(sample -> sample.caveats().forEach(whole::caveat));
    return whole;
  }

  private Metric metric(Metric first) {
    String name = first.name();
    Quantity.Kind kind = samples.get(0).quantity(name).kind();
    if (kind == Quantity.Kind.CONSTANT || kind == Quantity.Kind.UNSCALED) {
      double largest =
          samples.stream()
              .flatMap(sample -> sample.metrics().stream())
              .filter(metric -> metric.name().equals(name))
              .mapToDouble(Metric::value)
              .max()
              .orElseThrow();
      return first
          .withValue(largest, 0)
          .withBasis(kind == Quantity.Kind.CONSTANT ? Basis.EXACT : Basis.NOT_ESTIMATED);
    }
    Estimate estimate =
        kind == Quantity.Kind.TOTAL
            ? total(sample -> sample.value(name))
            : ratio(
                sample -> sample.quantity(name).part(), sample -> sample.quantity(name).whole());
    estimate = first.role() == Metric.Role.SLOWDOWN ? estimate.ofOverhead() : estimate;
    double value = kind == Quantity.Kind.TOTAL ? Math.rint(estimate.value) : estimate.value;
    return first.withValue(value, estimate.interval).withBasis(Basis.ESTIMATED);
  }

  private void addTraffic(Measurements whole) {
    Map<String, String> meanings = new LinkedHashMap<>();
    samples.forEach(
        sample ->
            sample
                .trafficClasses()
                .forEach(row -> meanings.putIfAbsent(row.messageClass(), row.meaning())));
    meanings.forEach(
        (name, meaning) -> {
          Predicate<Traffic> own = row -> row.messageClass().equals(name);
          Estimate overhead = overhead(own);
          whole.traffic(
              new Traffic(
                  name,
                  meaning,
                  Math.round(total(sum(own, Traffic::messages)).value),
                  Math.round(total(sum(own, Traffic::bytes)).value),
                  Math.round(total(sum(own, Traffic::baselineBytes)).value),
                  overhead.value,
                  overhead.interval));
        });
    if (!meanings.isEmpty()) {
      Estimate all = overhead(row -> true).ofOverhead();
      String meaning = "Added bytes of all classes, against the baseline's bytes";
      whole.metric(
          new Metric(
              Traffic.ESTIMATED_TOTAL,
              "Added traffic",
              all.value,
              all.interval,
              "%",
              meaning,
              TRAFFIC,
              Metric.Role.NONE,
              Basis.ESTIMATED));
    }
  }

  private Estimate overhead(Predicate<Traffic> rows) {
    return ratio(
        sum(rows, row -> 100.0 * (row.bytes() - row.baselineBytes())),
        sum(row -> true, Traffic::baselineBytes));
  }

  private static ToDoubleFunction<Measurements> sum(
      Predicate<Traffic> rows, ToDoubleFunction<Traffic> value) {
    return sample -> sample.trafficClasses().stream().filter(rows).mapToDouble(value).sum();
  }

  private Estimate total(ToDoubleFunction<Measurements> value) {
    double total = weighted(value);
    return new Estimate(total, scatter(value) + allowance(total));
  }

  private Estimate ratio(
      ToDoubleFunction<Measurements> part, ToDoubleFunction<Measurements> whole) {
    double wholes = weighted(whole);
    double ratio = Measurements.ratio(weighted(part), wholes);
    double scatter =
        scatter(sample -> part.applyAsDouble(sample) - ratio * whole.applyAsDouble(sample));
    return new Estimate(ratio, Measurements.ratio(scatter, Math.abs(wholes)) + allowance(ratio));
  }

  /** The time is in both parts of a slowdown, so a misfit counts twice. */
  private double allowance(double value) {
    return (RELATIVE_ALLOWANCE + 2 * strata.misfit) * Math.abs(value);
  }

  private double weighted(ToDoubleFunction<Measurements> value) {
    return IntStream.range(0, samples.size())
        .mapToDouble(i -> strata.weights[i] * value.applyAsDouble(samples.get(i)))
        .sum();
  }

  /**
   * The interval of a weighted sum, with Satterthwaite's degrees of freedom. It takes no credit for
   * the {@link Calibration}.
   */
  private double scatter(ToDoubleFunction<Measurements> value) {
    double variance = 0;
    double uncertainty = 0;
    for (int[] stratum : strata.strata) {
      double own = varianceOf(stratum, value);
      variance += own;
      uncertainty += own * own / Math.max(1, stratum.length - 1);
    }
    return uncertainty == 0
        ? 0
        : new TDistribution(null, variance * variance / uncertainty)
                .inverseCumulativeProbability(0.975)
            * Math.sqrt(variance);
  }

  /** A sample adds the less, the more of its stretch it is. */
  private double varianceOf(int[] stratum, ToDoubleFunction<Measurements> value) {
    double[] totals =
        Arrays.stream(stratum)
            .mapToDouble(i -> strata.drawnWeights[i] * value.applyAsDouble(samples.get(i)))
            .toArray();
    return StatUtils.variance(totals)
        * Arrays.stream(stratum).mapToDouble(i -> 1 - 1 / strata.drawnWeights[i]).sum();
  }
}
