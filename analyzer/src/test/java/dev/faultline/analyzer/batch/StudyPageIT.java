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
    String study = "schemes = 'all'\n[[workload]]\nname = 'dedup'\ntrace = 'racy.trace'\n";
    study += "[[workload]]\nname = 'fft'\ntrace = 'racy.trace'\n";
    bench.write("s.toml", study);
    bench.write("s-common.toml", "machine = 'common'\n" + study);

    bench.run(Workbench.ROOT.resolve("bench/study"), "s.toml", "page.md").expectSuccess();

    String written = bench.read("page.md");
    assertThat(withoutTables(written)).isEqualTo(withoutTables(page));
    assertThat(written)
        .containsPattern("\\| dedup \\| [\\d.]+ \\| [1-9]")
        .containsPattern("\\| `arc` \\|.*\\(fft\\)")
        .containsPattern("\\| fft \\| [-\\d.]+ \\(9.5\\) \\| [\\d.]+ \\(31.9\\) \\|")
        .containsPattern("\\| dedup \\| [1-9]\\d+ \\|( \\d+ \\|){5}\n")
        .containsPattern(
            "\\| `ce` \\| regions that raise, % \\| 9.2 \\| ([1-9][\\d.]*) \\| \\1 \\|");
    assertThat(bench.read("page.svg")).contains(">vulcan<", "<title>dedup: ").doesNotContain("nan");
  }

  private static String withoutTables(String page) {
    return page.replaceAll("(?s)<!-- \\w+ -->.*?<!-- end -->", "");
  }
}
