package dev.faultline.reports.study;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.Reports;
import dev.faultline.reports.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVRecord;

/** A study whose figures a test chooses. Each run has 4 cores and 80,000 instructions. */
final class MadeStudy {
  /** Those that the next runs have changed. */
  final Map<String, String> settings = new HashMap<>();

  private final Path folder;
  private final List<String> axes = new ArrayList<>(List.of("threads"));
  private final List<Study.Run> runs = new ArrayList<>();

  MadeStudy(Path folder, String... swept) {
    this.folder = folder;
    axes.addAll(List.of(swept));
  }

  static SchemeResult scheme(String id, Map<String, Double> values) {
    List<Metric> metrics = new ArrayList<>();
    values.forEach((name, value) -> metrics.add(metric(name, value, "%", Metric.Role.NONE)));
    return scheme(id, metrics, 0);
  }

  /** The baseline sends 1,000 bytes. */
  static SchemeResult costs(
      String id, double slowdown, long addedBytes, double storage, String unit) {
    return scheme(
        id,
        List.of(
            metric("slowdown", slowdown, "%", Metric.Role.SLOWDOWN),
            metric("state", storage, unit, Metric.Role.STORAGE)),
        addedBytes);
  }

  private static SchemeResult scheme(String id, List<Metric> metrics, long addedBytes) {
    return new SchemeResult(
        new SchemeInfo(id, "Scheme " + id, "A paper", "a conflict", false, List.of()),
        List.of(),
        0,
        metrics,
        List.of(Traffic.of("data", "Cache lines", 10, 1000 + addedBytes, 1000, 1000)),
        List.of(),
        List.of());
  }

  private static Metric metric(String name, double value, String unit, Metric.Role role) {
    return new Metric(name, name, value, 0, unit, "A figure", MetricGroup.table("Table 1"), role);
  }

  void add(String workload, int threads, SchemeResult... schemes) {
    add(workload, List.of("" + threads), 1, 0, schemes);
  }

  void add(
      String workload, List<String> values, int recording, long seed, SchemeResult... schemes) {
    List<Analysis.EffectiveSetting> changed = new ArrayList<>();
    settings.forEach(
        (key, value) -> changed.add(new Analysis.EffectiveSetting(key, value, false, "")));
    String name = "runs/" + runs.size();
    Reports.write(Samples.analysis(List.of(schemes), 4, changed), folder.resolve(name));
    runs.add(new Study.Run(new Study.Configuration(workload, values), recording, seed, name));
  }

  Study study() {
    int recordings = runs.stream().mapToInt(Study.Run::recording).max().orElse(1);
    return new Study("Made", "1.2.3", axes, recordings, runs, List.of(), List.of());
  }

  /** Writes the reports, and reads one of their tables. */
  List<CSVRecord> write(String table) throws IOException {
    StudyReports.write(study(), folder);
    return Samples.rows(folder.resolve(table));
  }
}
