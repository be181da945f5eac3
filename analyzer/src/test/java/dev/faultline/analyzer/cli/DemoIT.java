package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The programs in sample-traces give the findings that their comments promise. */
class DemoIT {
  private static final Path SAMPLES = Workbench.ROOT.resolve("sample-traces");

  private Workbench bench;
  private String demo;

  @BeforeEach
  void readDemo(@TempDir Path folder) throws IOException {
    bench = new Workbench(folder);
    demo = Files.readString(SAMPLES.resolve("demo/wordcount.c"));
  }

  @Test
  void findsTheRaceAndTheFalseSharingWhichTheAdvisedPaddingRemoves() {
    String summary = analyse(demo, "out");
    String raceLine = lineOf("longest_word = length");
    assertThat(bench.table("out/exceptions.csv"))
        .allSatisfy(
            row ->
                assertThat(row)
                    .containsEntry("variable", "longest_word")
                    .containsEntry("line", raceLine)
                    .containsEntry("other_line", raceLine))
        .extracting(row -> row.get("scheme"))
        .contains("ce", "hb");
    assertThat(summary).containsPattern("wordcount\\.c:" + raceLine + ":(\\d+:)? error: ");
    assertThat(sharedTallies("out"))
        .extracting(row -> row.get("line"))
        .contains(lineOf("tally->words++"));

    Matcher advice =
        Pattern.compile("elements of tallies\\. Pad each element with (\\d+) bytes")
            .matcher(summary);
    assertThat(advice.find()).as(summary).isTrue();
    analyse(
        demo.replace("  long lines;", "  long lines; char padding[" + advice.group(1) + "];"),
        "padded");
    assertThat(sharedTallies("padded")).isEmpty();
    assertThat(bench.table("padded/exceptions.csv")).isNotEmpty();
  }

  @Test
  void aGlobalWithoutASymbolIsNamedByFileAndOffset() {
    Path program = bench.build("wordcount.c", demo, "-O2");
    String symbol =
        bench
            .run("nm", program)
            .out()
            .lines()
            .filter(row -> row.endsWith(" longest_word"))
            .findAny()
            .orElseThrow();
    bench.run("strip", program).expectSuccess();
    bench.faultline("run", "--scheme", "hb", "--out", "out", "--", program).expectSuccess();
    String offset = Long.toHexString(Long.parseLong(symbol.split(" ")[0], 16));
    assertThat(bench.table("out/exceptions.csv"))
        .extracting(row -> row.get("variable"))
        .containsOnly(program.getFileName() + "+0x" + offset);
  }

  @ParameterizedTest
  @CsvSource({"heat, 32", "nbody, 64", "hashtable, 5000", "pipeline, 8", "sweep, 1"})
  void aWorkloadIsFreeOfRaces(String name, int size) {
    Path program = bench.build(SAMPLES.resolve("workloads/" + name + ".c"), "-O2", "-lm");
    String traced =
        bench
            .faultline("run", "--scheme", "ce,hb", "--out", "out", "--", program, 4, size)
            .expectSuccess()
            .out();
    assertThat(traced).isEqualTo(bench.run(program, 1, size).expectSuccess().out());
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
  }

  private String analyse(String source, String out) {
    Path program = bench.build("wordcount.c", source, "-O2");
    return bench
        .faultline("run", "--scheme", "ce,hb", "--out", out, "--", program)
        .expectSuccess()
        .err();
  }

  private List<Map<String, String>> sharedTallies(String out) {
    return bench.table(out + "/false-sharing.csv").stream()
        .filter(row -> row.get("variable").startsWith("tallies"))
        .toList();
  }

  private String lineOf(String code) {
    return Long.toString(demo.substring(0, demo.indexOf(code) + 1).lines().count());
  }
}
