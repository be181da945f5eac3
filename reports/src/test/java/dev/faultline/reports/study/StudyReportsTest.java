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
            new Study.Run(new Study.Configuration("fft", List.of("8", "" + ways)), seed, folder));
      }
    }
    study =
        new Study(
            Samples.HOSTILE,
            "1.2.3",
            List.of("threads", "ways"),
            runs,
            List.of(new Study.Job("lu-1", "record lu", "it timed out", "logs/lu-1.log")),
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
        .contains("fft,8,10,1,eager,slowdown,-1.5,%,0");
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

  @Test
  void thePageComparesPlotsAndLinksToTheSingleReports(@TempDir Path downloads) {
    try (Browser browser = new Browser(downloads)) {
      Path page = out.resolve(StudyReports.HTML);
      browser.open(page, "");
      assertThat(browser.find("#overview").getText())
          .contains(Samples.HOSTILE, "1 job failed", "radix", "fft, ways=10", "20 ± 24.8")
          .containsSubsequence("Parallelism", "3.25");
      browser.show("papers");
      assertThat(browser.find("#papers").getText()).contains("Table 1", "What state means");
      assertThat(browser.visibleTexts("#papers .bands th[colspan='2']")).containsExactly("costs");
      browser.show("sweeps");
      browser.find("#sweep-eager summary").click();
      browser.settle();
      assertThat(browser.find("#sweep-eager svg").getDomProperty("textContent"))
          .containsSubsequence("fft, 2: 4", "fft, 10: 20");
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
