package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.ReportFolder;
import dev.faultline.reports.csv.CsvTable;
import dev.faultline.reports.csv.CsvWriter;
import dev.faultline.reports.html.HtmlReport;
import dev.faultline.reports.papers.Papers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Gathers the reports of a study's runs into tidy CSV files and one page. */
public final class StudyReports {
  public static final String HTML = "study.html";
  private static final String SUMMARY = "summary.csv";
  private static final String PAPERS = "paper-figures.csv";
  private static final String JOBS = "jobs.csv";

  private final Study study;
  private final Path folder;
  private final StudyResults results;

  private StudyReports(Study study, Path folder) {
    this.study = study;
    this.folder = folder;
    results = new StudyResults(study, folder);
  }

  /** Throws the {@link ReportException} that {@link #write} would, and changes nothing. */
  public static void checkWritable(Path folder) {
    List<String> names = new ArrayList<>(List.of(HTML, SUMMARY, PAPERS, JOBS));
    for (CsvTable table : CsvTable.values()) {
      names.add(table.fileName());
    }
    new ReportFolder(folder).checkWritable(names);
  }

  public static void write(Study study, Path folder) {
    new StudyReports(study, folder).write();
  }

  private void write() {
    List<PaperComparison> papers = PaperComparison.of(Papers.all(), results);
    Map<String, ReportFolder.Content> files = new LinkedHashMap<>();
    for (CsvTable table : CsvTable.values()) {
      files.put(table.fileName(), out -> gather(table, out));
    }
    files.put(SUMMARY, this::summary);
    files.put(PAPERS, out -> PaperViews.writeCsv(papers, out));
    files.put(JOBS, this::jobs);
    files.put(HTML, out -> HtmlReport.render("study.jte", new StudyViews(results, papers), out));
    new ReportFolder(folder).write(files);
  }

  private void gather(CsvTable table, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(
        joined(
            List.of("workload"),
            study.axes(),
            List.of("seed"),
            ifRepeated("recording"),
            table.columns()));
    for (Study.Run run : study.runs()) {
      List<Object> key =
          joined(cells(run.configuration()), List.of(run.seed()), ifRepeated(run.recording()));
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
      throw StudyResults.damaged(file, failure);
    }
  }

  private void summary(Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    List<String> columns = List.of("scheme", "metric", "mean", "interval", "seeds", "unit");
    csv.row(joined(List.of("workload"), study.axes(), columns, ifRepeated("recordings")));
    for (Outcome outcome : results.outcomesAndMeans()) {
      String id = outcome.scheme().id();
      for (Metric m : outcome.metrics()) {
        List<Object> figures =
            List.of(id, m.name(), m.value(), m.interval(), outcome.seeds(), m.unit());
        csv.row(joined(cells(outcome.configuration()), figures, ifRepeated(outcome.recordings())));
      }
    }
  }

  /** Like a swept setting, the recordings have a column only in a study that varies them. */
  private List<Object> ifRepeated(Object cell) {
    return study.recordings() > 1 ? List.of(cell) : List.of();
  }

  private void jobs(Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(List.of("job", "description", "status", "reason", "log"));
    for (Study.Job job : study.jobs()) {
      String status = job.status().name().toLowerCase(Locale.ROOT);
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
}
