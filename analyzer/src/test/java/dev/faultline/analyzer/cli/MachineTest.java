package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MachineTest {
  private static final List<String> TIMED =
      List.of(
          "ce",
          "ce-plus",
          "arc",
          "drfx",
          "vulcan",
          "clean",
          "fastrcd-a",
          "valor-a",
          "avalon-p",
          "avalon-i");

  private final StringWriter said = new StringWriter();
  @TempDir private Path folder;

  @BeforeEach
  void writeTrace() throws IOException {
    Files.writeString(folder.resolve("t"), RandomTraces.raceFree(1, 3, 300));
  }

  @Test
  void theCommonMachineGivesEveryHardwareSchemeASlowdownAndAPlot() {
    assertThat(analyze("--machine common --scheme all")).isZero();
    Workbench bench = new Workbench(folder);
    assertThat(values(bench, "slowdown")).containsKeys(TIMED.toArray(String[]::new));

    assertThat(bench.table("o/traffic.csv"))
        .filteredOn(row -> row.containsValue("memory"))
        .extracting(row -> row.get("scheme"))
        .isEqualTo(TIMED);
    assertThat(said.toString()).contains("machine: common, for all schemes");
    assertThat(bench.read("o/report.json")).containsPattern("\"machine\" ?: ?\"common\"");
    assertThat(bench.read("o/report.html"))
        .contains("Slowdown against traffic", "Slowdown against storage");
  }

  @Test
  void withoutItEachSchemeKeepsItsPapers() {
    assertThat(analyze("--scheme ce,arc")).isZero();
    Workbench bench = new Workbench(folder);
    assertThat(values(bench, "slowdown")).containsOnlyKeys("arc");
    assertThat(said.toString()).contains("machine: each paper's own");
    assertThat(bench.read("o/report.html")).doesNotContain("Slowdown against");
  }

  @Test
  void aFileReachesEverySchemeAndASchemesOwnKeyIsPointedOut() throws IOException {
    Files.writeString(
        folder.resolve("m.toml"), "\uFEFFCores = 2\r\n[machine]\r\nline-bytes = 16\r\n");
    assertThat(analyze("--machine ~/m.toml --scheme all --set drfx.rob=64")).isZero();
    assertThat(said.toString())
        .contains("machine: m.toml", "drfx differs from the shared one in drfx.rob.")
        .containsOnlyOnce("differs");
    for (String key : List.of("ce", "drfx", "vulcan", "clean", "machine")) {
      assertThat(new Workbench(folder).read("o/report.json").replaceAll("[\\s\"]", ""))
          .contains("key:" + key + ".line-bytes,value:16", "cores:2");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          comon    |                  | 2 | 'common'
          ~/n.toml |                  | 3 | n.toml: no such file
          ~/m.toml | l1-kbb = 4       | 2 | m.toml:1:
          ~/m.toml | slice = 4        | 2 | unknown setting 'slice'
          ~/m.toml | l1-kb = 33       | 2 | m.toml: the cache that machine.l1-kb sizes
          ~/m.toml | line-bytes = 128 | 2 | from 16 to 64
          ~/m.toml | l2-kb = 0        | 2 | arc needs a machine with a private L2
          """)
  void aMistakeIsNamed(String machine, String text, int status, String message) throws IOException {
    Files.writeString(folder.resolve("m.toml"), String.valueOf(text));
    assertThat(analyze("--scheme all --machine " + machine)).isEqualTo(status);
    assertThat(said.toString()).contains(message);
  }

  private static Map<String, String> values(Workbench bench, String metric) {
    return bench.table("o/metrics.csv").stream()
        .filter(row -> row.get("metric").equals(metric))
        .collect(Collectors.toMap(row -> row.get("scheme"), row -> row.get("value")));
  }

  private int analyze(String options) {
    return InProcess.faultline(
        said,
        Arrays.stream(("analyze ~/t --out ~/o " + options).split(" "))
            .map(word -> word.replace("~", folder.toString()))
            .toArray());
  }
}
