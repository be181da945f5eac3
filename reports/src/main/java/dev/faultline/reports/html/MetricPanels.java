package dev.faultline.reports.html;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.reports.digest.CostProfile;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

/** Lays one scheme's metrics out as its paper does: a row or a bar for each program. */
public final class MetricPanels {
  private static final String PART_SEPARATOR = ": ";

  /** The metrics of one program. */
  public record Row(String label, List<Metric> metrics) {
    public Optional<Metric> named(String name) {
      return metrics.stream().filter(metric -> metric.name().equals(name)).findFirst();
    }

    public Optional<Metric> withRole(Metric.Role role) {
      return metrics.stream().filter(metric -> metric.role() == role).findFirst();
    }
  }

  private MetricPanels() {}

  public static List<Panel> of(List<Row> rows) {
    Map<String, Metric> columns = new LinkedHashMap<>();
    for (Row row : rows) {
      row.metrics.forEach(metric -> columns.putIfAbsent(metric.name(), metric));
    }
    Map<MetricGroup, List<Metric>> groups = new LinkedHashMap<>();
    for (Metric metric : columns.values()) {
      groups.computeIfAbsent(metric.group(), group -> new ArrayList<>()).add(metric);
    }
    // "Table 5: regions" and "Table 5: traffic" are parts of one table.
    Map<MetricGroup, List<Metric>> wholes = new LinkedHashMap<>();
    groups.forEach(
        (group, metrics) -> {
          long parts = groups.keySet().stream().filter(g -> whole(g).equals(whole(group))).count();
          wholes
              .computeIfAbsent(parts > 1 ? whole(group) : group, g -> new ArrayList<>())
              .addAll(metrics);
        });
    List<Panel> panels = new ArrayList<>();
    wholes.forEach((group, metrics) -> panels.add(panel(group, metrics, rows)));
    return panels;
  }

  private static MetricGroup whole(MetricGroup part) {
    int end = part.title().indexOf(PART_SEPARATOR);
    return end < 0 || part.layout() != MetricGroup.Layout.TABLE
        ? part
        : MetricGroup.table(part.title().substring(0, end));
  }

  public static Cell cell(Metric metric) {
    if (metric.basis() == Metric.Basis.NOT_ESTIMATED) {
      return Cell.number(metric.value(), "not estimated")
          .detailed(Numbers.readable(metric.value()) + " in samples");
    }
    return Cell.number(metric.value(), Numbers.readable(metric.value(), metric.interval()));
  }

  /** Plots availability against each cost, with a point for each row that has both. */
  public static List<Chart> availability(List<Row> schemes) {
    List<Chart> charts = new ArrayList<>();
    for (Metric.Role role : List.of(Metric.Role.TIME_COST, Metric.Role.STORAGE)) {
      // Costs in different units cannot share an axis.
      Map<List<String>, List<Chart.Point>> byAxes = new LinkedHashMap<>();
      for (Row row : schemes) {
        Optional<Metric> up = row.withRole(Metric.Role.AVAILABILITY);
        Optional<Metric> cost = row.withRole(role);
        if (up.isPresent() && cost.isPresent()) {
          String position = Numbers.exact(cost.get().value());
          byAxes
              .computeIfAbsent(List.of(axis(up.get()), axis(cost.get())), key -> new ArrayList<>())
              .add(new Chart.Point(row.label, position, up.get().value(), up.get().interval()));
        }
      }
      String title = "Availability against " + (role == Metric.Role.STORAGE ? "space" : "time");
      byAxes.forEach(
          (axes, points) ->
              charts.add(new Chart(Chart.Type.SCATTER, title, axes.get(0), axes.get(1), points)));
    }
    return charts;
  }

  /**
   * Plots slowdown against each other cost, with a point for each scheme. One that does not report
   * a cost stands at 0, and its label says so.
   */
  public static List<Chart> slowdowns(List<CostProfile> schemes) {
    return schemes.isEmpty()
        ? List.of()
        : List.of(
            slowdown(
                schemes, "traffic", "Added traffic (%)", s -> OptionalDouble.of(s.addedTraffic())),
            slowdown(schemes, "storage", "Storage (bytes for each core)", CostProfile::storage));
  }

  private static Chart slowdown(
      List<CostProfile> schemes,
      String name,
      String axis,
      Function<CostProfile, OptionalDouble> cost) {
    List<Chart.Point> points = new ArrayList<>();
    for (CostProfile scheme : schemes) {
      OptionalDouble position = cost.apply(scheme);
      String label = scheme.scheme() + (position.isPresent() ? "" : " (" + name + " not reported)");
      points.add(new Chart.Point(label, Numbers.exact(position.orElse(0)), scheme.slowdown(), 0));
    }
    return new Chart(Chart.Type.SCATTER, "Slowdown against " + name, "Slowdown (%)", axis, points);
  }

  public static String axis(Metric metric) {
    boolean said = metric.label().toLowerCase(Locale.ROOT).contains(metric.unit());
    return said ? metric.label() : metric.label() + " (" + metric.unit() + ")";
  }

  private static Panel panel(MetricGroup group, List<Metric> shown, List<Row> rows) {
    List<Column> columns = new ArrayList<>(List.of(Column.text("Program")));
    List<Panel.Term> terms = new ArrayList<>();
    for (Metric metric : shown) {
      String band =
          metric.group().title().substring(group.title().length()).replaceFirst(PART_SEPARATOR, "");
      columns.add(new Column(metric.label(), metric.unit(), true, band));
      terms.add(new Panel.Term(metric.label(), metric.meaning()));
    }
    List<List<Cell>> cells = new ArrayList<>();
    List<Chart.Point> points = new ArrayList<>();
    for (Row row : rows) {
      List<Cell> line = new ArrayList<>(List.of(Cell.text(row.label)));
      for (Metric column : shown) {
        Optional<Metric> metric = row.named(column.name());
        line.add(metric.map(MetricPanels::cell).orElse(Cell.NONE));
        metric.ifPresent(
            m -> points.add(new Chart.Point(m.label(), row.label, m.value(), m.interval())));
      }
      cells.add(line);
    }
    String quantity = group.title().replaceFirst("^.*" + PART_SEPARATOR, "");
    Metric first = shown.get(0);
    String axis = shown.size() == 1 ? axis(first) : quantity + " (" + first.unit() + ")";
    List<Chart> charts =
        switch (group.layout()) {
          case TABLE -> List.of();
          case BARS -> List.of(new Chart(Chart.Type.BARS, group.title(), axis, "", points));
          case STACKED -> List.of(new Chart(Chart.Type.STACKED, group.title(), axis, "", points));
        };
    return new Panel(group.title(), charts, new Table(columns, cells), terms);
  }
}
