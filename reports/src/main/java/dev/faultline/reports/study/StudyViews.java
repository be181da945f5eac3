package dev.faultline.reports.study;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.Reports;
import dev.faultline.reports.digest.CostProfile;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.html.Chart;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.MetricPanels.Row;
import dev.faultline.reports.html.Panel;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.json.SavedReport;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** What the study's page shows. */
public final class StudyViews {
  private static final int NO_AXIS = -1;

  private final Study study;
  private final Map<Study.Run, SavedReport> reports;
  private final List<Outcome> outcomes;
  private final List<Integer> variedAxes = new ArrayList<>();

  StudyViews(Study study, Map<Study.Run, SavedReport> reports, List<Outcome> outcomes) {
    this.study = study;
    this.reports = reports;
    this.outcomes = outcomes;
    for (int axis = 0; axis < study.axes().size(); axis++) {
      if (valuesOf(axis).size() > 1) {
        variedAxes.add(axis);
      }
    }
  }

  public Study study() {
    return study;
  }

  public List<SchemeInfo> schemes() {
    return outcomes.stream().map(Outcome::scheme).distinct().toList();
  }

  public List<Study.Job> failures() {
    return study.jobs().stream().filter(Study.Job::failed).toList();
  }

  public String verdict() {
    long all = outcomes.stream().map(o -> o.configuration().workload()).distinct().count();
    long raising =
        outcomes.stream()
            .filter(o -> row(o).named(Outcome.EXCEPTIONS).orElseThrow().value() > 0)
            .map(o -> o.configuration().workload())
            .distinct()
            .count();
    String found =
        all == 0
            ? "No analysis finished"
            : raising + " of " + count(all, "workload") + " raised an exception";
    return found
        + (failures().isEmpty() ? "" : ", and " + count(failures().size(), "job") + " failed")
        + ".";
  }

  public List<Panel.Term> facts() {
    List<Panel.Term> facts = new ArrayList<>();
    for (int axis = 0; axis < study.axes().size(); axis++) {
      if (!valuesOf(axis).isEmpty()) {
        facts.add(new Panel.Term(study.axes().get(axis), Words.list(valuesOf(axis))));
      }
    }
    List<String> seeds = study.runs().stream().map(run -> "" + run.seed()).distinct().toList();
    reports.values().stream()
        .map(SavedReport::machine)
        .distinct()
        .forEach(name -> facts.add(new Panel.Term("machine", Costs.machine(name))));
    facts.add(new Panel.Term("seeds", Words.list(seeds)));
    facts.add(new Panel.Term("analyses", count(study.runs().size())));
    facts.add(new Panel.Term("Faultline", study.version()));
    return facts;
  }

  /** Workloads against schemes, for each figure that schemes have in common. */
  public List<Panel> comparisons() {
    Map<String, Function<Row, Optional<Metric>>> figures = new LinkedHashMap<>();
    figures.put("Exceptions", row -> row.named(Outcome.EXCEPTIONS));
    figures.put("Sites", row -> row.named(Outcome.SITES));
    figures.put("Added traffic", row -> row.named(Outcome.TRAFFIC));
    figures.put("Slowdown", row -> row.withRole(Metric.Role.SLOWDOWN));
    figures.put("Storage", row -> row.withRole(Metric.Role.STORAGE));
    List<Panel> panels = new ArrayList<>();
    figures.forEach(
        (title, figure) -> panels.add(new Panel(title, List.of(), grid(figure), List.of())));
    panels.add(new Panel("Parallelism", List.of(), parallelism(), List.of()));
    panels.removeIf(panel -> panel.table().columns().size() < 2);
    return panels;
  }

  /** It belongs to the shared replay, so all schemes have the same. */
  private Table parallelism() {
    Map<Study.Configuration, List<Cell>> rows = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      Cell value = row(outcome).named(Outcome.PARALLELISM).map(StudyViews::cell).orElse(Cell.NONE);
      rows.putIfAbsent(outcome.configuration(), List.of(name(outcome), value));
    }
    List<Column> columns =
        List.of(Column.text("Workload"), Column.number("Running at once", "threads"));
    return new Table(columns, List.copyOf(rows.values())).withoutEmptyColumns();
  }

  private Cell name(Outcome outcome) {
    return Cell.text(row(outcome).label()).linked(outcome.folder() + "/" + Reports.HTML);
  }

  public List<Panel> paperPanels(SchemeInfo scheme) {
    return MetricPanels.of(outcomesOf(scheme).stream().map(this::row).toList()).stream()
        .filter(panel -> !panel.title().equals(Outcome.TOTALS.title()))
        .toList();
  }

  /** Each scheme's geometric means over the configurations. */
  public List<Chart> availability() {
    List<Row> points = new ArrayList<>();
    for (SchemeInfo scheme : schemes()) {
      List<Metric> means = new ArrayList<>();
      for (List<Metric> samples : byName(outcomesOf(scheme)).values()) {
        if (samples.get(0).role() != Metric.Role.NONE
            && samples.stream().allMatch(m -> m.value() >= 0)) {
          double logMean =
              samples.stream().mapToDouble(m -> Math.log(m.value())).average().orElse(0);
          means.add(samples.get(0).withValue(Math.exp(logMean), 0));
        }
      }
      points.add(new Row(scheme.id(), means));
    }
    return MetricPanels.availability(points);
  }

  /** Each scheme's mean costs over the runs in which all shared a machine. */
  public List<Chart> slowdowns() {
    Map<String, List<CostProfile>> samples = new LinkedHashMap<>();
    for (SavedReport report : reports.values()) {
      for (SavedReport.Scheme scheme : report.schemes()) {
        String id = scheme.info().id();
        CostProfile.of(id, scheme.metrics(), scheme.traffic(), report.cores())
            .filter(costs -> !report.machine().equalsIgnoreCase(Analysis.Run.PAPERS_MACHINES))
            .ifPresent(costs -> samples.computeIfAbsent(id, key -> new ArrayList<>()).add(costs));
      }
    }
    return MetricPanels.slowdowns(samples.values().stream().map(CostProfile::meanOf).toList());
  }

  public boolean hasSweeps() {
    return !variedAxes.isEmpty();
  }

  /** A plot for each axis and each metric that changes along it. */
  public List<Chart> sweeps(SchemeInfo scheme) {
    List<Chart> charts = new ArrayList<>();
    for (int axis : variedAxes) {
      String name = study.axes().get(axis);
      Map<String, List<Chart.Point>> points = new LinkedHashMap<>();
      for (String value : valuesOf(axis)) {
        for (Outcome outcome : outcomesOf(scheme)) {
          if (outcome.configuration().values().get(axis).equals(value)) {
            String series = label(outcome.configuration(), axis);
            for (Metric m : outcome.metrics()) {
              points
                  .computeIfAbsent(m.name(), unseen -> new ArrayList<>())
                  .add(new Chart.Point(series, value, m.value(), m.interval()));
            }
          }
        }
      }
      for (List<Metric> samples : byName(outcomesOf(scheme)).values()) {
        Metric metric = samples.get(0);
        List<Chart.Point> plotted = points.getOrDefault(metric.name(), List.of());
        if (changes(plotted)) {
          String title = metric.group().title() + " · " + metric.label();
          charts.add(new Chart(Chart.Type.LINES, title, MetricPanels.axis(metric), name, plotted));
        }
      }
    }
    return charts;
  }

  public Table runs() {
    List<List<Cell>> rows = new ArrayList<>();
    reports.forEach(
        (run, report) ->
            rows.add(
                List.of(
                    Cell.text(label(run.configuration(), NO_AXIS))
                        .linked(run.folder() + "/" + Reports.HTML),
                    Cell.number((double) run.seed(), Long.toString(run.seed())),
                    Cell.text(report.verdict()).detailed(String.join(" ", report.caveats())))));
    return new Table(
        List.of(
            Column.text("Report"), Column.number("Seed", ""), Column.text("Verdict and caveats")),
        rows);
  }

  private static boolean changes(List<Chart.Point> points) {
    return points.stream().map(point -> List.of(point.series(), point.value())).distinct().count()
        > points.stream().map(Chart.Point::series).distinct().count();
  }

  private Table grid(Function<Row, Optional<Metric>> figure) {
    List<Column> columns = new ArrayList<>(List.of(Column.text("Workload")));
    Map<Study.Configuration, List<Cell>> rows = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      rows.putIfAbsent(outcome.configuration(), new ArrayList<>(List.of(name(outcome))));
    }
    for (SchemeInfo scheme : schemes()) {
      Map<Study.Configuration, Metric> found = new LinkedHashMap<>();
      for (Outcome outcome : outcomesOf(scheme)) {
        figure.apply(row(outcome)).ifPresent(metric -> found.put(outcome.configuration(), metric));
      }
      columns.add(
          Column.number(
              scheme.id(), found.values().stream().map(Metric::unit).findFirst().orElse("")));
      rows.forEach(
          (configuration, cells) ->
              cells.add(
                  Optional.ofNullable(found.get(configuration))
                      .map(StudyViews::cell)
                      .orElse(Cell.NONE)));
    }
    return new Table(columns, List.copyOf(rows.values())).withoutEmptyColumns();
  }

  private static Cell cell(Metric metric) {
    Cell cell = MetricPanels.cell(metric);
    return metric.name().equals(Outcome.EXCEPTIONS) && metric.value() > 0
        ? cell.styled("raised")
        : cell;
  }

  private static Map<String, List<Metric>> byName(List<Outcome> some) {
    Map<String, List<Metric>> metrics = new LinkedHashMap<>();
    for (Outcome outcome : some) {
      for (Metric metric : outcome.metrics()) {
        metrics.computeIfAbsent(metric.name(), name -> new ArrayList<>()).add(metric);
      }
    }
    return metrics;
  }

  private List<Outcome> outcomesOf(SchemeInfo scheme) {
    return outcomes.stream().filter(outcome -> outcome.scheme().equals(scheme)).toList();
  }

  private Row row(Outcome outcome) {
    return new Row(label(outcome.configuration(), NO_AXIS), outcome.metrics());
  }

  /** Numbers come in ascending order, and other values in the manifest's. */
  private List<String> valuesOf(int axis) {
    List<String> values = new ArrayList<>();
    for (Study.Run run : study.runs()) {
      String value = run.configuration().values().get(axis);
      if (!value.isEmpty() && !values.contains(value)) {
        values.add(value);
      }
    }
    if (values.stream().allMatch(value -> value.matches("\\d{1,18}"))) {
      values.sort((one, another) -> Long.compare(Long.parseLong(one), Long.parseLong(another)));
    }
    return values;
  }

  /** The workload, with the values that tell its configurations apart, but for one axis. */
  private String label(Study.Configuration configuration, int omittedAxis) {
    StringBuilder label = new StringBuilder(configuration.workload());
    for (int axis : variedAxes) {
      String value = configuration.values().get(axis);
      if (axis != omittedAxis && !value.isEmpty()) {
        label.append(", ").append(study.axes().get(axis)).append('=').append(value);
      }
    }
    return label.toString();
  }
}
