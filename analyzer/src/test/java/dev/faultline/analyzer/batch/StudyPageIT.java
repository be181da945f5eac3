package dev.faultline.analyzer.batch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** bench/study, which writes the tables and the chart of docs/suites.md. */
class StudyPageIT {
  @Test
  void replacesEveryTableAndKeepsTheText(@TempDir Path folder) throws IOException {
    Workbench bench = new Workbench(folder);
    String page = Files.readString(Workbench.ROOT.resolve("docs/suites.md"));
    bench.write("page.md", page);
    bench.write("racy.trace", RandomTraces.racy(1, 4, 2000));
    String study = "[[workload]]\nname = 'dedup'\ntrace = 'racy.trace'\nthreads = [8]\n";
    study += "[[workload]]\nname = 'fft'\ntrace = 'racy.trace'\nthreads = [8]\n";
    String sampled = "sample = 'auto'\nsettings.sample.piece = 200\nsettings.sample.count = 6\n";
    bench.write("study-common.toml", "schemes = 'all'\nmachine = 'common'\n" + sampled + study);
    study += "[[workload]]\nname = 'radix'\ntrace = 'racy.trace'\nthreads = [4]\n";
    bench.write("study.toml", "schemes = 'all'\nsettings.ce.pthread-regions = true\n" + study);

    bench.run(Workbench.ROOT.resolve("bench/study"), "study.toml", "page.md").expectSuccess();

    String written = bench.read("page.md");
    assertThat(withoutTables(written)).isEqualTo(withoutTables(page));
    assertThat(written)
        .doesNotContain("splash2-barnes")
        .containsPattern("\\| dedup \\| [\\d.]+ \\| [1-9]")
        .containsPattern("\\| `arc` \\|.*\\((fft|dedup)\\)")
        .containsPattern("\\| fft \\| .* \\| [\\d.*]+ \\(31.9\\) \\| [-\\d.*]+ \\(9.5\\) \\|")
        .containsPattern("\\d+ of the 26 compared figures match");
    // The metrics that papers.toml names are ones that the schemes report.
    assertThat(bench.table("out/study/paper-figures.csv"))
        .noneMatch(row -> row.get("note").contains("has no metric"))
        .filteredOn(
            row -> !row.get("value").isEmpty() && row.get("metric").matches("slowdown|.*_overhead"))
        .isNotEmpty()
        .allMatch(row -> !row.get("out_of").isEmpty());
    assertThat(bench.read("out/study/common.html")).contains("runs were sampled");
    assertThat(bench.read("out/study/papers.html")).doesNotContain("runs were sampled");
    assertThat(bench.read("suites.svg"))
        .contains(">vulcan<", "<title>dedup: ")
        .doesNotContain("NaN");
  }

  private static String withoutTables(String page) {
    return page.replaceAll("(?s)<!-- [\\w-]+: .*?<!-- end -->", "");
  }
}
