package dev.faultline.reports.digest;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.text.Numbers;
import java.util.List;
import java.util.Optional;

/** The figures by which schemes are compared. Text is empty where a scheme models no such cost. */
public final class Costs {
  private Costs() {}

  public static Optional<Metric> slowdown(List<Metric> metrics) {
    return withRole(metrics, Metric.Role.SLOWDOWN);
  }

  /** Bytes for each core, with an even share of what belongs to none, so that schemes compare. */
  public static Optional<Metric> storage(List<Metric> metrics, int cores) {
    return withRole(metrics, Metric.Role.STORAGE)
        .map(own -> own.unit().equals("bytes") ? forEachCore(own, cores) : own);
  }

  private static Metric forEachCore(Metric all, int cores) {
    int shares = Math.max(1, cores);
    return new Metric(
        all.name(),
        all.label(),
        all.value() / shares,
        all.interval() / shares,
        "bytes/core",
        all.meaning(),
        all.group(),
        all.role());
  }

  private static Optional<Metric> withRole(List<Metric> metrics, Metric.Role role) {
    return metrics.stream().filter(metric -> metric.role() == role).findFirst();
  }

  /** What the schemes ran on, as a phrase. */
  public static String machine(String name) {
    return name.equalsIgnoreCase(Analysis.Run.PAPERS_MACHINES)
        ? "each paper's own"
        : name + ", for all schemes";
  }

  public static double overheadPercent(List<Traffic> traffic) {
    return traffic.stream().mapToDouble(Traffic::overheadPercent).sum();
  }

  /** That of all classes' overhead, if it is an estimate. */
  public static double trafficInterval(List<Metric> metrics) {
    return metrics.stream()
        .filter(metric -> metric.name().equals(Traffic.ESTIMATED_TOTAL))
        .mapToDouble(Metric::interval)
        .sum();
  }

  public static String traffic(SchemeResult result) {
    double interval = trafficInterval(result.metrics());
    return result.traffic().isEmpty()
        ? ""
        : Numbers.readable(overheadPercent(result.traffic()), interval) + "%";
  }

  public static String text(Metric metric) {
    String unit = metric.unit();
    if (unit.startsWith("bytes")) {
      return Numbers.bytes(metric.value()) + unit.substring("bytes".length());
    }
    boolean percent = unit.equals("%") || unit.equals("percent");
    double interval = metric.basis() == Metric.Basis.ESTIMATED ? metric.interval() : 0;
    return Numbers.readable(metric.value(), interval) + (percent ? "%" : " " + unit);
  }
}
