package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.ReportFolder;
import dev.faultline.reports.Reports;
import dev.faultline.reports.csv.CsvTable;
import dev.faultline.reports.csv.CsvWriter;
import dev.faultline.reports.html.HtmlReport;
import dev.faultline.reports.json.SavedReport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Gathers the reports of a study's runs into tidy CSV files and one page. */
public final class StudyReports {
  public static final String HTML = "study.html";
  private static final String SUMMARY = "summary.csv";
  private static final String JOBS = "jobs.csv";

  private final Study study;
  private final Path folder;

  private StudyReports(Study study, Path folder) {
    this.study = study;
    this.folder = folder;
  }

  /** Throws the {@link ReportException} that {@link #write} would, and changes nothing. */
  public static void checkWritable(Path folder) {
    List<String> names = new ArrayList<>(List.of(HTML, SUMMARY, JOBS));
    for (CsvTable table : CsvTable.values()) {
      names.add(table.fileName());
    }
    new ReportFolder(folder).checkWritable(names);
  }

  public static void write(Study study, Path folder) {
    new StudyReports(study, folder).write();
  }

  private void write() {
    Map<Study.Run, SavedReport> reports = new LinkedHashMap<>();
    study.runs().forEach(run -> reports.put(run, read(run)));
    List<Outcome> outcomes = outcomes(reports);
    Map<String, ReportFolder.Content> files = new LinkedHashMap<>();
    for (CsvTable table : CsvTable.values()) {
      files.put(table.fileName(), out -> gather(table, out));
    }
    files.put(SUMMARY, out -> summary(outcomes, out));
    files.put(JOBS, this::jobs);
    files.put(
        HTML, out -> HtmlReport.render("study.jte", new StudyViews(study, reports, outcomes), out));
    new ReportFolder(folder).write(files);
  }

  private SavedReport read(Study.Run run) {
    Path file = folder.resolve(run.folder()).resolve(Reports.JSON);
    try {
      return SavedReport.read(file);
    } catch (IOException failure) {
      throw damaged(file, failure);
    }
  }

  private static List<Outcome> outcomes(Map<Study.Run, SavedReport> reports) {
    Map<List<Object>, Study.Run> firstRuns = new LinkedHashMap<>();
    Map<List<Object>, List<SavedReport>> seeds = new LinkedHashMap<>();
    reports.forEach(
        (run, report) -> {
          for (SavedReport.Scheme scheme : report.schemes()) {
            List<Object> key = List.of(run.configuration(), scheme.info().id());
            firstRuns.putIfAbsent(key, run);
            seeds.computeIfAbsent(key, unseen -> new ArrayList<>()).add(report);
          }
        });
    List<Outcome> outcomes = new ArrayList<>();
    firstRuns.forEach(
        (key, run) ->
            outcomes.add(Outcome.of(run, (String) key.get(1), seeds.getOrDefault(key, List.of()))));
    return outcomes;
  }

  private void gather(CsvTable table, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(joined(List.of("workload"), study.axes(), List.of("seed"), table.columns()));
    for (Study.Run run : study.runs()) {
      List<Object> key = joined(cells(run.configuration()), List.of(run.seed()));
      Path file = folder.resolve(run.folder()).resolve(table.fileName());
      for (CSVRecord row : rows(file, table)) {
        csv.row(joined(key, row.toList()));
      }
    }
  }

  private static List<CSVRecord> rows(Path file, CsvTable table) {
    try (CSVParser parser = CSVFormat.RFC4180.parse(Files.newBufferedReader(file))) {
      List<CSVRecord> rows = parser.getRecords();
      if (rows.isEmpty() || !rows.get(0).toList().equals(table.columns())) {
        throw new IOException("its header has changed");
      }
      return rows.subList(1, rows.size());
    } catch (IOException | UncheckedIOException failure) {
      throw damaged(file, failure);
    }
  }

  private void summary(List<Outcome> outcomes, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    List<String> columns = List.of("scheme", "metric", "mean", "interval", "seeds", "unit");
    csv.row(joined(List.of("workload"), study.axes(), columns));
    for (Outcome outcome : outcomes) {
      String id = outcome.scheme().id();
      for (Metric m : outcome.metrics()) {
        List<Object> figures =
            List.of(id, m.name(), m.value(), m.interval(), outcome.seeds(), m.unit());
        csv.row(joined(cells(outcome.configuration()), figures));
      }
    }
  }

  private void jobs(Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(List.of("job", "description", "status", "reason", "log"));
    for (Study.Job job : study.jobs()) {
      String status = job.failed() ? "failed" : "finished";
      csv.row(List.of(job.id(), job.description(), status, job.failure(), job.log()));
    }
    for (Study.Skipped skipped : study.skipped()) {
      csv.row(List.of("", skipped.workload(), "skipped", skipped.reason(), ""));
    }
  }

  private static List<Object> cells(Study.Configuration configuration) {
    return joined(List.of(configuration.workload()), configuration.values());
  }

  private static List<Object> joined(List<?>... parts) {
    List<Object> cells = new ArrayList<>();
    for (List<?> part : parts) {
      cells.addAll(part);
    }
    return cells;
  }

  private static ReportException damaged(Path file, Exception cause) {
    String reason = Files.exists(file) ? cause.getMessage() : "it is missing";
    return new ReportException(
        "cannot read " + file + ": " + reason + ". Delete its folder and run the study again.",
        cause);
  }
}
