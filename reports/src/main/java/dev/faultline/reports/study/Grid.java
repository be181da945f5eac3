package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.Reports;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Tables of one figure, with a row for each workload and a column for each scheme that has it. */
final class Grid {
  private Grid() {}

  static Table of(
      List<Outcome> outcomes,
      Function<Outcome, String> label,
      Function<Outcome, Optional<Metric>> figure) {
    Map<SchemeInfo, Column> headings = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      SchemeInfo scheme = outcome.scheme();
      figure
          .apply(outcome)
          .ifPresent(m -> headings.putIfAbsent(scheme, Column.number(scheme.id(), m.unit())));
    }
    List<SchemeInfo> schemes = List.copyOf(headings.keySet());
    Map<Study.Configuration, List<Cell>> rows = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      Optional<Metric> metric = figure.apply(outcome);
      if (metric.isPresent()) {
        List<Cell> row =
            rows.computeIfAbsent(
                outcome.configuration(),
                key -> new ArrayList<>(Collections.nCopies(1 + schemes.size(), Cell.NONE)));
        row.set(0, name(outcome, label.apply(outcome)));
        row.set(1 + schemes.indexOf(outcome.scheme()), cell(metric.get()));
      }
    }
    List<Column> columns = new ArrayList<>(List.of(Column.text("Workload")));
    columns.addAll(headings.values());
    return new Table(columns, List.copyOf(rows.values()));
  }

  static Cell name(Outcome outcome, String label) {
    Cell name = Cell.text(label);
    return outcome.folder().isEmpty() ? name : name.linked(outcome.folder() + "/" + Reports.HTML);
  }

  private static Cell cell(Metric metric) {
    Cell cell = MetricPanels.cell(metric);
    return metric.name().equals(Totals.EXCEPTIONS) && metric.value() > 0
        ? cell.styled("raised")
        : cell;
  }
}
