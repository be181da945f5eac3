package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.config.UnreadableFileException;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.Reports;
import dev.faultline.reports.digest.Baseline;
import dev.faultline.reports.json.SavedAnalysis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the reports that a command line names, as a report.json or as its folder. */
final class SavedReports {
  private SavedReports() {}

  static Path fileOf(Path named) {
    return Files.isDirectory(named) ? named.resolve(Reports.JSON) : named;
  }

  static Baseline baseline(Path named) {
    try {
      return SavedAnalysis.baseline(fileOf(named));
    } catch (IOException failure) {
      throw unreadable("baseline", named, failure);
    }
  }

  static Analysis analysis(Path named) {
    try {
      return SavedAnalysis.read(fileOf(named));
    } catch (IOException failure) {
      throw unreadable("report", named, failure);
    }
  }

  /** Whether writing reports to a folder would replace this one. */
  static boolean isIn(Path named, Path folder) {
    return isSame(named, folder.resolve(Reports.JSON));
  }

  static boolean isSame(Path named, Path another) {
    try {
      return Files.isSameFile(fileOf(named), fileOf(another));
    } catch (IOException absent) {
      return false;
    }
  }

  private static UnreadableFileException unreadable(String what, Path named, IOException failure) {
    return new UnreadableFileException(
        "cannot read the "
            + what
            + " "
            + fileOf(named)
            + ": "
            + SmallFiles.reason(failure)
            + "; 'faultline check --out DIR' writes a new one",
        failure);
  }
}
