package dev.faultline.reports.study;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.papers.Papers;
import dev.faultline.reports.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Writes the blocks of a {@link MarkdownPage}. Each says what it shows, so no caption goes stale.
 */
final class MarkdownBlocks {
  private final StudyResults results;
  private final Slice slice;
  private final Map<String, String> charts;

  /** It adds the files that its blocks refer to, by name, to {@code charts}. */
  MarkdownBlocks(StudyResults results, Map<String, String> charts) {
    this.results = results;
    this.charts = charts;
    slice = results.mainSlice().orElseThrow();
  }

  String write(MarkdownPage.Kind kind, List<String> words) {
    return switch (kind) {
      case COSTS -> costs();
      case PROGRAMS -> programs();
      case CHART -> chart(words.get(0));
      case PAPERS -> papers();
      case PAPER -> paper(words.get(0), words.subList(1, words.size()));
      case SITES -> sites(words);
      case COUNTS -> counts(words.get(0), words.subList(1, words.size()));
    };
  }

  private String scope() {
    return count(slice.workloads().size(), "program") + ", " + escaped(results.describe(slice));
  }

  private List<SchemeInfo> timedSchemes() {
    List<SchemeInfo> timed = slice.schemesWith(Cost.SLOWDOWN);
    if (timed.isEmpty()) {
      throw new MarkerException("no scheme of this study has a slowdown");
    }
    return timed;
  }

  private String costs() {
    List<List<Cell>> rows = new ArrayList<>();
    for (SchemeInfo scheme : timedSchemes()) {
      Outcome slowest =
          Collections.max(
              slice.of(scheme),
              Comparator.comparingDouble(
                  one ->
                      Cost.SLOWDOWN.of(one).map(Metric::value).orElse(Double.NEGATIVE_INFINITY)));
      rows.add(
          List.of(
              Cell.code(scheme.id()),
              cell(slice.mean(scheme, Cost.SLOWDOWN)),
              median(scheme, Cost.SLOWDOWN::of),
              cell(Cost.SLOWDOWN.of(slowest)).detailed(slowest.workload()),
              cell(slice.mean(scheme, Cost.TRAFFIC)),
              median(scheme, Cost.TRAFFIC::of),
              median(scheme, one -> one.named(Totals.BYTES_PER_INSTRUCTION)),
              cell(slice.mean(scheme, Cost.STORAGE))));
    }
    List<Column> columns =
        List.of(
            Column.text("scheme"),
            Column.number("slowdown", "%"),
            Column.number("median", ""),
            Column.number("most", ""),
            Column.number("added traffic", "%"),
            Column.number("median", ""),
            Column.number("median", "bytes an instruction"),
            Column.number("storage", "bytes a core"));
    return "Geometric means and medians over "
        + scope()
        + ":\n\n"
        + markdown(new Table(columns, rows));
  }

  private Cell median(SchemeInfo scheme, Function<Outcome, Optional<Metric>> figure) {
    double[] sorted =
        slice.of(scheme).stream()
            .flatMap(outcome -> figure.apply(outcome).stream())
            .mapToDouble(Metric::value)
            .sorted()
            .toArray();
    int size = sorted.length;
    return size == 0 ? Cell.NONE : Cell.number((sorted[(size - 1) / 2] + sorted[size / 2]) / 2);
  }

  private String programs() {
    List<String> schemes = timedSchemes().stream().map(SchemeInfo::id).toList();
    List<List<Cell>> rows = new ArrayList<>();
    for (String workload : slice.workloads()) {
      List<Cell> row = new ArrayList<>(List.of(Cell.text(workload)));
      for (String scheme : schemes) {
        Optional<Outcome> outcome = slice.of(workload, scheme);
        row.add(
            Cell.text(
                rounded(outcome.flatMap(Cost.SLOWDOWN::of), 1)
                    + " / "
                    + rounded(outcome.flatMap(Cost.TRAFFIC::of), 0)));
      }
      rows.add(row);
    }
    return "Slowdown / added traffic, in percent, for "
        + scope()
        + ":\n\n"
        + byScheme(List.of(), schemes, rows);
  }

  /** Intervals, and digits that they drown, would make a wide table unreadable. */
  private static String rounded(Optional<Metric> metric, int decimals) {
    return metric
        .map(
            one ->
                String.format(
                    Locale.ROOT,
                    "%,." + decimals + "f",
                    BigDecimal.valueOf(one.value()).setScale(decimals, RoundingMode.HALF_EVEN)))
        .orElse(Cell.NONE.text());
  }

  private String chart(String file) {
    charts.put(file, new DotChart(slice, timedSchemes(), results.describe(slice)).svg());
    return "![Each scheme's slowdown on " + scope() + "](" + file + ")";
  }

  private String papers() {
    PaperViews views = new PaperViews(PaperComparison.of(Papers.all(), results));
    return views.isEmpty() || views.means().rows().isEmpty()
        ? views.verdict()
        : String.join("\n\n", views.verdict(), markdown(views.tallies()), markdown(views.means()));
  }

  private String paper(String scheme, List<String> metrics) {
    List<FigureComparison> known =
        PaperComparison.of(Papers.all(), results).stream()
            .flatMap(paper -> paper.figures().stream())
            .filter(one -> one.figure.scheme().equals(scheme))
            .toList();
    List<Column> columns = new ArrayList<>(List.of(Column.text("program")));
    Map<String, List<Cell>> rows = new LinkedHashMap<>();
    for (String metric : metrics) {
      FigureComparison one =
          known.stream()
              .filter(candidate -> candidate.figure.metric().equals(metric))
              .findFirst()
              .orElseThrow(
                  () ->
                      new MarkerException(
                          "the study has no " + metric + " of " + scheme + " from its paper"));
      for (PaperLine line : one.lines) {
        if (line.here().isPresent()) {
          List<Cell> row =
              rows.computeIfAbsent(
                  line.program(),
                  key -> new ArrayList<>(Collections.nCopies(1 + metrics.size(), Cell.NONE)));
          Cell cell =
              cell(line.here()).detailed(line.printed().map(value -> value.text()).orElse(""));
          row.set(0, Cell.text(line.program()));
          row.set(
              columns.size(),
              line.verdict() == PaperLine.Verdict.APART ? cell.styled("raised") : cell);
        }
      }
      columns.add(
          Column.number(one.figure.label() + " (" + PaperViews.source(one.figure) + ")", ""));
    }
    return rows.isEmpty()
        ? "No program ran under `" + scheme + "` as it did in the paper."
        : "`"
            + scheme
            + "` on each program, with its paper's figure in brackets. Bold is more than twice away:\n\n"
            + markdown(new Table(columns, List.copyOf(rows.values())));
  }

  private String sites(List<String> schemes) {
    Map<String, List<Cell>> raising = rowsAboveZero(Totals.SITES, schemes);
    List<String> quiet = new ArrayList<>();
    for (String workload : slice.workloads()) {
      Cell atOnce =
          cell(slice.of(workload, schemes.get(0)).flatMap(o -> o.named(Totals.PARALLELISM)));
      List<Cell> row = raising.get(workload);
      if (row == null) {
        quiet.add(escaped(workload) + " (" + atOnce.text() + ")");
      } else {
        row.add(1, atOnce);
      }
    }
    return "Pairs of source lines with an exception, in "
        + scope()
        + ":\n\n"
        + byScheme(
            List.of(Column.number("threads at once", "")), schemes, List.copyOf(raising.values()))
        + (quiet.isEmpty() ? "" : "\n\nNone of these raises on " + Words.list(quiet) + ".");
  }

  private String counts(String metric, List<String> schemes) {
    List<List<Cell>> rows = List.copyOf(rowsAboveZero(metric, schemes).values());
    return "`"
        + metric
        + "` where it is not 0, in "
        + scope()
        + ":\n\n"
        + byScheme(List.of(), schemes, rows);
  }

  private Map<String, List<Cell>> rowsAboveZero(String metric, List<String> schemes) {
    Map<String, List<Cell>> rows = new LinkedHashMap<>();
    for (String workload : slice.workloads()) {
      List<Cell> row = new ArrayList<>(List.of(Cell.text(workload)));
      for (String scheme : schemes) {
        Metric found =
            slice
                .of(workload, scheme)
                .flatMap(outcome -> outcome.named(metric))
                .orElseThrow(
                    () -> new MarkerException("the study has no " + metric + " of " + scheme));
        row.add(MetricPanels.cell(found));
        if (found.value() != 0) {
          rows.put(workload, row);
        }
      }
    }
    return rows;
  }

  private static Cell cell(Optional<Metric> metric) {
    return metric.map(MetricPanels::cell).orElse(Cell.NONE);
  }

  private static String byScheme(List<Column> first, List<String> schemes, List<List<Cell>> rows) {
    List<String> headings = new ArrayList<>(List.of("program"));
    first.forEach(column -> headings.add(column.label()));
    schemes.forEach(scheme -> headings.add(markdown(Cell.code(scheme))));
    return markdown(headings, "|---|" + "--:|".repeat(headings.size() - 1), rows);
  }

  private static String markdown(Table table) {
    List<String> headings = new ArrayList<>();
    StringBuilder rule = new StringBuilder("|");
    for (Column column : table.columns()) {
      String label = column.label();
      headings.add(escaped(label + (column.unit().isEmpty() ? "" : ", " + column.unit())));
      rule.append(column.numeric() ? "--:|" : "---|");
    }
    return markdown(headings, rule.toString(), table.rows());
  }

  private static String markdown(List<String> headings, String rule, List<List<Cell>> rows) {
    List<String> lines = new ArrayList<>(List.of("| " + String.join(" | ", headings) + " |", rule));
    for (List<Cell> row : rows) {
      lines.add(
          row.stream()
              .map(MarkdownBlocks::markdown)
              .collect(Collectors.joining(" | ", "| ", " |")));
    }
    return String.join("\n", lines);
  }

  private static String markdown(Cell cell) {
    String text =
        switch (cell.style()) {
          case "code" -> "`" + cell.text() + "`";
          case "raised" -> "**" + escaped(cell.text()) + "**";
          default -> escaped(cell.text());
        };
    return cell.detail().isEmpty() ? text : text + " (" + escaped(cell.detail()) + ")";
  }

  private static String escaped(String text) {
    return Words.visible(text).replaceAll("[\\\\`*_|<\\[\\]]", "\\\\$0");
  }
}
