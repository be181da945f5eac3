package dev.faultline.reports.study;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.Reports;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.MetricPanels.Row;
import dev.faultline.reports.html.Panel;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.json.JsonObject;
import dev.faultline.reports.json.SavedReport;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the study's page shows. */
public final class StudyViews {
  /** An axis that has several values, and the one to show first. */
  public record Chooser(int axis, String name, List<String> values, String first) {}

  private final StudyResults results;
  private final Study study;
  private final List<Outcome> outcomes;
  private final PaperViews papers;

  StudyViews(StudyResults results, List<PaperComparison> comparisons) {
    this.results = results;
    study = results.study;
    outcomes = results.outcomes;
    papers = new PaperViews(comparisons);
  }

  public Study study() {
    return study;
  }

  public PaperViews papers() {
    return papers;
  }

  public List<SchemeInfo> schemes() {
    return outcomes.stream().map(Outcome::scheme).distinct().toList();
  }

  /** For charts.js, which gives a scheme the same colour in every chart. */
  public String seriesJson() {
    return new JsonObject().with("order", schemes(), SchemeInfo::id).compact();
  }

  public List<Study.Job> failures() {
    return study.jobs(Study.Status.FAILED);
  }

  /** Empty once every job has ended. */
  public List<String> unfinished() {
    int left = study.jobs(Study.Status.UNFINISHED).size();
    return left == 0
        ? List.of()
        : List.of(
            left
                + " of "
                + count(study.jobs().size(), "job")
                + " had not ended when this page was written. Its figures and means leave them out.",
            "If the study has stopped, run the same command again to resume it.");
  }

  public String verdict() {
    long all = outcomes.stream().map(Outcome::workload).distinct().count();
    long raising =
        outcomes.stream()
            .filter(outcome -> outcome.named(Totals.EXCEPTIONS).orElseThrow().value() > 0)
            .map(Outcome::workload)
            .distinct()
            .count();
    String found =
        all == 0
            ? "No analysis finished"
            : raising + " of " + count(all, "workload") + " raised an exception";
    return found
        + (unfinished().isEmpty() ? "" : " so far")
        + (failures().isEmpty() ? "" : ", and " + count(failures().size(), "job") + " failed")
        + ".";
  }

  public List<Panel.Term> facts() {
    List<Panel.Term> facts = new ArrayList<>();
    for (int axis = 0; axis < study.axes().size(); axis++) {
      if (!results.valuesOf(axis).isEmpty()) {
        facts.add(new Panel.Term(study.axes().get(axis), Words.list(results.valuesOf(axis))));
      }
    }
    List<String> seeds = study.runs().stream().map(run -> "" + run.seed()).distinct().toList();
    results.reports.values().stream()
        .map(SavedReport::machine)
        .distinct()
        .forEach(name -> facts.add(new Panel.Term("machine", Costs.machine(name))));
    facts.add(new Panel.Term("seeds", Words.list(seeds)));
    facts.add(new Panel.Term("recordings of each", count(study.recordings())));
    facts.add(new Panel.Term("analyses", count(study.runs().size())));
    facts.add(new Panel.Term("Faultline", study.version()));
    return facts;
  }

  /** What a value is the mean of. */
  public boolean hasEstimates() {
    return results.outcomes.stream()
        .flatMap(outcome -> outcome.metrics().stream())
        .anyMatch(metric -> metric.basis() == Metric.Basis.ESTIMATED);
  }

  public String repeats() {
    return study.recordings() > 1 ? "the recordings and seeds" : "the seeds";
  }

  public List<Chooser> choosers() {
    List<Chooser> choosers = new ArrayList<>();
    for (int axis : results.variedAxes()) {
      String first = results.mainSlice().orElseThrow().values().get(axis);
      choosers.add(new Chooser(axis, study.axes().get(axis), results.valuesOf(axis), first));
    }
    return choosers;
  }

  public List<SliceViews> slices() {
    return results.slices.stream().map(slice -> new SliceViews(results, slice)).toList();
  }

  public String sweepJson() {
    return SweepData.json(results);
  }

  /** What was found in every configuration. */
  public List<Panel> findings() {
    List<Panel> panels =
        List.of(
            new Panel("Exceptions", List.of(), grid(Totals.EXCEPTIONS), List.of()),
            new Panel("Sites", List.of(), grid(Totals.SITES), List.of()),
            new Panel("Parallelism", List.of(), parallelism(), List.of()));
    return panels.stream().filter(panel -> panel.table().columns().size() > 1).toList();
  }

  private Table grid(String metric) {
    return Grid.of(outcomes, this::label, outcome -> outcome.named(metric));
  }

  /** It belongs to the shared replay, so all schemes have the same. */
  private Table parallelism() {
    Map<Study.Configuration, List<Cell>> rows = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      Cell value = outcome.named(Totals.PARALLELISM).map(MetricPanels::cell).orElse(Cell.NONE);
      rows.putIfAbsent(outcome.configuration(), List.of(Grid.name(outcome, label(outcome)), value));
    }
    List<Column> columns =
        List.of(Column.text("Workload"), Column.number("Running at once", "threads"));
    return new Table(columns, List.copyOf(rows.values())).withoutEmptyColumns();
  }

  public List<Panel> paperPanels(SchemeInfo scheme) {
    List<Row> rows =
        outcomes.stream()
            .filter(outcome -> outcome.scheme().equals(scheme))
            .map(outcome -> new Row(label(outcome), outcome.metrics()))
            .toList();
    return MetricPanels.of(rows).stream()
        .filter(panel -> !panel.title().equals(Totals.GROUP.title()))
        .toList();
  }

  public Table runs() {
    List<List<Cell>> rows = new ArrayList<>();
    results.reports.forEach(
        (run, report) ->
            rows.add(
                List.of(
                    Cell.text(results.label(run.configuration()))
                        .linked(run.folder() + "/" + Reports.HTML),
                    study.recordings() > 1 ? Cell.number(run.recording()) : Cell.NONE,
                    Cell.number((double) run.seed(), Long.toString(run.seed())),
                    Cell.text(report.verdict()).detailed(String.join(" ", report.caveats())))));
    List<Column> columns =
        List.of(
            Column.text("Report"),
            Column.number("Recording", ""),
            Column.number("Seed", ""),
            Column.text("Verdict and caveats"));
    return new Table(columns, rows).withoutEmptyColumns();
  }

  private String label(Outcome outcome) {
    return results.label(outcome.configuration());
  }
}
