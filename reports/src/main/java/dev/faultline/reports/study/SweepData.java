package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.json.JsonObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The figures from which study.js draws the one plot of a sweep. */
final class SweepData {
  private SweepData() {}

  /** A figure that schemes may share, and its value in each row that has it. */
  private static final class Figure {
    final String title;
    final String axis;
    final Set<String> schemes = new LinkedHashSet<>();
    final List<Object> samples = new ArrayList<>();
    final Map<List<String>, Double> firstValues = new HashMap<>();
    boolean isCost;
    boolean changes;

    Figure(String title, String axis) {
      this.title = title;
      this.axis = axis;
    }

    void add(int row, Outcome outcome, Metric metric) {
      schemes.add(outcome.scheme().id());
      samples.add(List.of(row, metric.value(), metric.interval()));
      List<String> line = List.of(outcome.workload(), outcome.scheme().id());
      changes |= firstValues.computeIfAbsent(line, key -> metric.value()) != metric.value();
    }

    JsonObject json() {
      return new JsonObject()
          .with("title", title)
          .with("axis", axis)
          .with("isCost", isCost)
          .with("schemes", schemes)
          .with("samples", samples);
    }
  }

  /** It has the three costs, and every other metric that changes. */
  static String json(StudyResults results) {
    List<Outcome> rows = results.outcomesAndMeans();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (Cost cost : Cost.values()) {
      Figure figure = new Figure(cost.title, cost.axis());
      for (int row = 0; row < rows.size(); row++) {
        for (Metric metric : cost.of(rows.get(row)).stream().toList()) {
          figure.add(row, rows.get(row), metric);
          figure.isCost = true;
        }
      }
      figures.put(cost.title, figure);
    }
    for (int row = 0; row < rows.size(); row++) {
      Outcome outcome = rows.get(row);
      List<Metric> others = new ArrayList<>(outcome.metrics());
      for (Cost cost : Cost.values()) {
        cost.of(outcome).ifPresent(others::remove);
      }
      for (Metric metric : others) {
        String title = metric.group().title() + " · " + metric.label();
        figures
            .computeIfAbsent(
                metric.name() + " " + metric.unit() + " " + metric.label(),
                key -> new Figure(title, MetricPanels.axis(metric)))
            .add(row, outcome, metric);
      }
    }
    return new JsonObject()
        .with("mean", Slice.MEAN)
        .with(
            "rows",
            rows,
            row -> List.of(row.workload(), row.scheme().id(), row.configuration().values()))
        .with(
            "figures",
            figures.values().stream().filter(f -> f.isCost || f.changes).toList(),
            Figure::json)
        .compact();
  }
}
