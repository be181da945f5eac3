package dev.faultline.analyzer.findings;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Traffic;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Means and 95% confidence intervals over the runs of one scheme. */
public final class RunStatistics {
  private RunStatistics() {}

  public static List<Metric> metrics(List<List<Metric>> runs) {
    return byName(runs, Metric::name).stream().map(Metric::meanOf).toList();
  }

  static List<Traffic> traffic(List<List<Traffic>> runs) {
    List<Traffic> means = new ArrayList<>();
    for (List<Traffic> samples : byName(runs, Traffic::messageClass)) {
      means.add(
          new Traffic(
              samples.get(0).messageClass(),
              samples.get(0).meaning(),
              Math.round(mean(samples, Traffic::messages)),
              Math.round(mean(samples, Traffic::bytes)),
              Math.round(mean(samples, Traffic::baselineBytes)),
              mean(samples, Traffic::overheadPercent),
              mean(samples, Traffic::interval)));
    }
    return means;
  }

  private static <T> double mean(List<T> samples, ToDoubleFunction<T> value) {
    return samples.stream().mapToDouble(value).average().orElse(0);
  }

  private static <T> List<List<T>> byName(List<List<T>> runs, Function<T, String> name) {
    Map<String, List<T>> groups = new LinkedHashMap<>();
    for (List<T> run : runs) {
      run.forEach(
          item -> groups.computeIfAbsent(name.apply(item), k -> new ArrayList<>()).add(item));
    }
    return List.copyOf(groups.values());
  }
}
