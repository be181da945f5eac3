package dev.faultline.reports;

import dev.faultline.models.result.Analysis;
import dev.faultline.reports.csv.BugsTable;
import dev.faultline.reports.csv.CsvTable;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.html.HtmlReport;
import dev.faultline.reports.json.JsonReport;
import dev.faultline.reports.json.SarifReport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes every report of an analysis. The same analysis and sources give the same bytes. */
public final class Reports {
  public static final String HTML = "report.html";
  public static final String JSON = "report.json";
  public static final String SARIF = "report.sarif";

  private Reports() {}

  /** Throws the {@link ReportException} that {@link #write} would, and changes nothing. */
  public static void checkWritable(Path folder) {
    List<String> names = new ArrayList<>(List.of(HTML, JSON, SARIF, BugsTable.FILE_NAME));
    for (CsvTable table : CsvTable.values()) {
      names.add(table.fileName());
    }
    new ReportFolder(folder).checkWritable(names);
  }

  /** Creates the folder if need be, and replaces only reports that Faultline wrote there. */
  public static void write(Analysis analysis, Path folder) {
    write(Digest.of(analysis), folder);
  }

  public static void write(Digest digest, Path folder) {
    Analysis analysis = digest.analysis();
    Map<String, ReportFolder.Content> files = new LinkedHashMap<>();
    for (CsvTable table : CsvTable.values()) {
      files.put(table.fileName(), out -> table.write(analysis, out));
    }
    // One from an earlier analysis must not pass for this one's.
    if (analysis.bugs().searched() || Files.exists(folder.resolve(BugsTable.FILE_NAME))) {
      files.put(BugsTable.FILE_NAME, out -> BugsTable.write(analysis.bugs().found(), out));
    }
    files.put(JSON, out -> JsonReport.write(digest, out));
    files.put(SARIF, out -> SarifReport.write(digest, out));
    files.put(HTML, out -> HtmlReport.write(digest, out));
    new ReportFolder(folder).write(files);
  }
}
