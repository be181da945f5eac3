package dev.faultline.reports.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.reports.Browser;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.Reports;
import dev.faultline.reports.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudyReportsTest {
  @TempDir Path out;
  private Study study;

  /** The exceptions are the swept value times the seed. */
  @BeforeEach
  void writeAStudy() {
    List<Study.Run> runs = new ArrayList<>();
    for (int ways : List.of(10, 2)) {
      for (int seed = 1; seed <= 3; seed++) {
        String folder = "runs/" + ways + "-" + seed;
        Reports.write(
            Samples.of(Samples.finding(Samples.HOSTILE, (long) ways * seed, "a.c", 1, 2)),
            out.resolve(folder));
        runs.add(
            new Study.Run(
                new Study.Configuration("fft", List.of("8", "" + ways)), 1, seed, folder));
      }
    }
    study =
        new Study(
            Samples.HOSTILE,
            "1.2.3",
            List.of("threads", "ways"),
            1,
            runs,
            List.of(
                new Study.Job(
                    "lu-1", "record lu", Study.Status.FAILED, "it timed out", "logs/lu-1.log")),
            List.of(new Study.Skipped("radix", "the program is missing")));
    StudyReports.write(study, out);
  }

  @Test
  void tablesHaveAColumnForTheWorkloadAndEachAxis() throws IOException {
    List<CSVRecord> rows = Samples.rows(out.resolve("exceptions.csv"));
    assertThat(rows.get(0).getParser().getHeaderNames())
        .startsWith("workload", "threads", "ways", "seed", "scheme", "kind", "count");
    assertThat(rows).hasSize(6);
    assertThat(rows.get(5).toList()).startsWith("fft", "8", "2", "3", "eager", "WAR", "6");
    assertThat(rows.get(5).get("variable")).isEqualTo("'" + Samples.HOSTILE);
    assertThat(Files.readAllLines(out.resolve("metrics.csv")))
        .contains("fft,8,10,1,eager,slowdown,-1.5,%,0,exact");
  }

  @Test
  void theSummaryHasMeansWithStudentsInterval() throws IOException {
    CSVRecord row = Samples.rows(out.resolve("summary.csv")).get(0);
    assertThat(row.toList()).startsWith("fft", "8", "10", "eager", "total.exceptions", "20");
    // 10, 20 and 30 have a deviation of 10, and t is 4.303 for two degrees of freedom.
    assertThat(Double.parseDouble(row.get("interval"))).isCloseTo(24.84, within(0.01));
    assertThat(Files.readAllLines(out.resolve("summary.csv")))
        .contains("fft,8,10,eager,run.parallelism,3.25,0,3,threads");
  }

  /** The recordings' means are 1.5 and 5.5, and the seeds' are 3 and 4. */
  @Test
  void theIntervalCoversRecordingsAndSeeds(@TempDir Path folder) throws IOException {
    MadeStudy made = new MadeStudy(folder);
    made.add("a", List.of("8"), 1, 1, MadeStudy.scheme("eager", Map.of("x", 1.0)));
    made.add("a", List.of("8"), 1, 2, MadeStudy.scheme("eager", Map.of("x", 2.0)));
    made.add("a", List.of("8"), 2, 1, MadeStudy.scheme("eager", Map.of("x", 5.0)));
    made.add("a", List.of("8"), 2, 2, MadeStudy.scheme("eager", Map.of("x", 6.0)));
    CSVRecord row =
        made.write("summary.csv").stream()
            .filter(one -> one.get("metric").equals("x"))
            .findFirst()
            .orElseThrow();
    assertThat(List.of(row.get("mean"), row.get("seeds"), row.get("recordings")))
        .containsExactly("3.5", "2", "2");
    // For two samples the interval is 12.706 times half their distance.
    assertThat(Double.parseDouble(row.get("interval")))
        .isCloseTo(12.706 * Math.hypot(2, 0.5), within(0.01));
    assertThat(Files.readAllLines(folder.resolve("metrics.csv")))
        .startsWith("workload,threads,seed,recording,scheme,metric,value,unit,interval,basis")
        .contains("a,8,1,2,eager,x,5,%,0,exact");
  }

  @Test
  void bytesForEachInstructionLeaveOutTheWarmUp(@TempDir Path folder) throws IOException {
    MadeStudy made = new MadeStudy(folder);
    made.settings.put("warmup", "30000");
    made.add("a", 8, MadeStudy.costs("eager", 1, 500, 1, "bytes"));
    made.write("summary.csv");
    assertThat(Files.readAllLines(folder.resolve("summary.csv")))
        .contains("a,8,eager,total.added_bytes_per_instruction,0.01,0,1,bytes");
  }

  @Test
  void thePageComparesAndLinksToTheSingleReports(@TempDir Path downloads) {
    try (Browser browser = new Browser(downloads)) {
      Path page = out.resolve(StudyReports.HTML);
      browser.open(page, "");
      assertThat(browser.find("#overview").getText())
          .contains(Samples.HOSTILE, "1 job failed", "radix", "fft, ways=10", "20 ± 24.8")
          .containsSubsequence("Parallelism", "3.25");
      browser.show("papers");
      assertThat(browser.find("#papers").getText()).contains("Table 1", "What state means");
      assertThat(browser.visibleTexts("#papers .bands th[colspan='2']")).containsExactly("costs");
      assertThat(browser.requests()).containsOnly(page.toUri().toString());
      browser.show("runs");
      browser.find("#runs td a").click();
      assertThat(browser.find("h1").getText()).startsWith("1 site would raise");
      assertThat(browser.consoleMessages()).isEmpty();
    }
  }

  @Test
  void aDamagedReportIsNamed() throws IOException {
    Files.writeString(
        out.resolve("runs/2-1/report.json"), "{\"schema_version\": 1, \"caveats\": [");
    assertThatThrownBy(() -> StudyReports.write(study, out))
        .isInstanceOf(ReportException.class)
        .hasMessageContainingAll("runs/2-1/report.json", "Delete its folder");
  }
}
