package dev.faultline.reports.html;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.digest.CostProfile;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What the page shows of the schemes: side by side, and each on its own. */
public final class SchemeViews {
  private SchemeViews() {}

  public static Table comparison(Digest digest) {
    List<List<Cell>> rows = new ArrayList<>();
    for (SchemeResult result : digest.analysis().schemes()) {
      String id = result.scheme().id();
      Cell exceptions = Cell.number((double) result.exceptions());
      rows.add(
          List.of(
              Cell.code(id).linked("#scheme-" + id).detailed(result.scheme().title()),
              Cell.text(result.scheme().raisesOn()).styled("prose"),
              result.findings().isEmpty() ? exceptions : exceptions.styled("raised"),
              Cell.number(digest.sitePairsOf(result).size()),
              result.traffic().isEmpty()
                  ? Cell.NONE
                  : Cell.number(Costs.overheadPercent(result.traffic()), Costs.traffic(result)),
              cost(Costs.storage(result.metrics(), digest.analysis().run().cores())),
              cost(Costs.slowdown(result.metrics()))));
    }
    List<Column> columns =
        new ArrayList<>(List.of(Column.text("Scheme"), Column.text("Raises on")));
    for (String label : List.of("Exceptions", "Sites", "Added traffic", "Storage", "Slowdown")) {
      columns.add(Column.number(label, ""));
    }
    return new Table(columns, rows).withoutEmptyColumns();
  }

  public static List<Chart> availability(Digest digest) {
    return MetricPanels.availability(
        digest.analysis().schemes().stream()
            .map(result -> new MetricPanels.Row(result.scheme().id(), result.metrics()))
            .toList());
  }

  /** Only costs on one machine can share a plot. */
  public static List<Chart> slowdowns(Digest digest) {
    Analysis.Run run = digest.analysis().run();
    return MetricPanels.slowdowns(
        digest.analysis().schemes().stream()
            .filter(result -> run.hasOneMachine())
            .flatMap(
                r ->
                    CostProfile.of(r.scheme().id(), r.metrics(), r.traffic(), run.cores()).stream())
            .toList());
  }

  public static List<Panel> panels(SchemeResult result, String program) {
    List<Panel> panels = new ArrayList<>();
    if (!result.traffic().isEmpty()) {
      panels.add(traffic(result));
    }
    panels.addAll(MetricPanels.of(List.of(new MetricPanels.Row(program, result.metrics()))));
    if (!result.distributions().isEmpty()) {
      panels.add(distributions(result.distributions()));
    }
    return panels;
  }

  private static Cell cost(Optional<Metric> cost) {
    return cost.map(metric -> Cell.number(metric.value(), Costs.text(metric))).orElse(Cell.NONE);
  }

  private static Panel traffic(SchemeResult result) {
    List<Chart.Point> points = new ArrayList<>();
    List<List<Cell>> rows = new ArrayList<>();
    for (Traffic traffic : result.traffic()) {
      String name = traffic.messageClass();
      points.add(new Chart.Point(name, "baseline", (double) traffic.baselineBytes(), 0));
      points.add(new Chart.Point(name, result.scheme().id(), (double) traffic.bytes(), 0));
      rows.add(
          List.of(
              Cell.text(name).detailed(traffic.meaning()),
              Cell.number((double) traffic.messages()),
              Cell.number((double) traffic.bytes()),
              Cell.number((double) traffic.baselineBytes()),
              Cell.number(traffic.overheadPercent())));
    }
    List<Column> columns =
        List.of(
            Column.text("Message class"),
            Column.number("Messages", ""),
            Column.number("Sent", "bytes"),
            Column.number("Baseline", "bytes"),
            Column.number("Added", "% of all baseline traffic"));
    String title = "Traffic by message class";
    Chart chart = new Chart(Chart.Type.STACKED, title, "Traffic (bytes)", "", points);
    return new Panel(title, List.of(chart), new Table(columns, rows), List.of());
  }

  private static Panel distributions(List<Distribution> distributions) {
    List<Column> columns = new ArrayList<>(List.of(Column.text("Quantity")));
    columns.add(Column.number("Samples", ""));
    columns.add(Column.number("Mean", ""));
    distributions.get(0).points().forEach(point -> columns.add(Column.number(label(point), "")));
    List<List<Cell>> rows = new ArrayList<>();
    List<Chart> charts = new ArrayList<>();
    List<Panel.Term> terms = new ArrayList<>();
    for (Distribution spread : distributions) {
      String name = spread.name().replace('_', ' ');
      List<Cell> row = new ArrayList<>(List.of(Cell.text(name).detailed(spread.unit())));
      row.add(Cell.number((double) spread.count()));
      row.add(Cell.number(spread.mean()));
      List<Chart.Point> points = new ArrayList<>();
      for (Distribution.Percentile point : spread.points()) {
        row.add(Cell.number((double) point.value()));
        points.add(new Chart.Point(name, label(point), (double) point.value(), 0));
      }
      rows.add(row);
      terms.add(new Panel.Term(name, spread.meaning()));
      if (spread.count() > 0) {
        charts.add(
            new Chart(
                Chart.Type.LINES, name, name + " (" + spread.unit() + ")", "percentile", points));
      }
    }
    return new Panel("Percentiles", charts, new Table(columns, rows), terms);
  }

  private static String label(Distribution.Percentile point) {
    if (point.percent() == 0) {
      return "min";
    }
    return point.percent() == 100 ? "max" : "p" + Numbers.exact(point.percent());
  }
}
