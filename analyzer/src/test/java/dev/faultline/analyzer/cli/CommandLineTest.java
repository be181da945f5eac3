package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.models.Schemes;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** Runs command lines in this process. In them, {@code ~} stands for a temporary folder. */
class CommandLineTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final Terminal terminal =
      new Terminal(new PrintWriter(out), new PrintWriter(err), false, false, false);
  @TempDir private Path folder;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(folder.resolve("race"), "T0|w(x)|a.c:1\nT1|w(x)|a.c:2\n");
    Files.writeString(folder.resolve("quiet"), "T0|w(x)|a.c:1\nT1|w(y)|a.c:2\n");
    Files.writeString(folder.resolve("wrong"), "\nwhat is this\n");
    Files.createDirectory(folder.resolve("theirs"));
    Files.writeString(folder.resolve("theirs/metrics.csv"), "precious");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          analyse ~/race                       | 2   | unknown command 'analyse'; did you mean 'analyze'?
          analyze                              | 2   | Missing required parameter: 'TRACE'
          analyze ~/race ~/quiet               | 2   | unexpected argument
          analyze ~/race --sheme ce            | 2   | did you mean '--scheme'?
          analyze ~/race --scheme ce,valour    | 2   | unknown scheme 'valour'; did you mean 'valor'?
          analyze ~/race --scheme ,            | 2   | unknown scheme ''
          analyze ~/race --schedule fast       | 2   | logical or recorded
          analyze ~/race --runs 0              | 2   | a whole number from 1 to
          analyze ~/race --jobs many           | 2   | a whole number from 1 to
          analyze ~/race --error-exitcode 256  | 2   | a whole number from 0 to 255
          analyze ~/race --set cores           | 2   | --set takes KEY=VALUE
          analyze ~/race --set coers=2         | 2   | did you mean 'cores'?
          analyze ~/race --set cores=two       | 2   | cores must be a whole number
          analyze ~/race --config ~/wrong      | 2   | wrong:2: not valid TOML
          analyze ~/race --rules ~/wrong       | 2   | wrong:2: unknown rule 'what'
          analyze ~/race --process 1           | 2   | no process 1
          analyze ~/race --out ~/theirs        | 2   | metrics.csv
          analyze ~/race --out ~/quiet         | 2   | quiet
          analyze ~/race --config ~/absent     | 3   | absent: no such file
          analyze ~/race --rules ~/absent      | 3   | absent: no such file
          analyze ~/race --suppressions ~/wrong | 2  | wrong:2: expected ThreadSanitizer's
          analyze ~/race --gen-rules ~/wrong   | 2   | wrong exists; remove it
          analyze ~/race --gen-rules ~/race/r  | 2   | cannot write
          analyze ~/race --baseline ~/wrong    | 3   | wrong: it is not valid JSON at line 2
          merge ~/theirs --out ~/all           | 3   | report.json: no such file
          merge ~/race                         | 2   | Missing required option: '--out=DIR'
          check --baseline ~/absent touch ~/ran | 125 | absent: no such file
          analyze ~/absent                     | 3   | there is no trace at
          analyze ~/wrong                      | 3   | wrong:2:
          info ~/theirs                        | 3   | theirs
          verify ~/wrong                       | 3   | wrong:2:
          dump ~/race --process -1             | 2   | no process -1
          schemes drf                          | 2   | did you mean 'drfx'?
          run                                  | 125 | Missing required parameter: 'PROGRAM'
          run --scheme x touch ~/ran           | 125 | unknown scheme 'x'
          run --sheme ce touch ~/ran           | 125 | did you mean '--scheme'?
          run --set coers=2 touch ~/ran        | 125 | did you mean 'cores'?
          run --rules ~/wrong touch ~/ran      | 125 | wrong:2:
          run --out ~/theirs touch ~/ran       | 125 | metrics.csv
          run --out ~/t/r -o ~/t touch ~/ran   | 125 | inside the trace
          record --max-size lots touch ~/ran   | 125 | a size such as 500M
          """)
  void explainsAMistakeBeforeDoingAnything(String command, int status, String message) {
    assertThat(execute(command)).as(err.toString()).isEqualTo(status);
    assertThat(err.toString()).startsWith("faultline: ").contains(message).doesNotContain("\tat ");
    assertThat(out.toString()).isEmpty();
    assertThat(folder.toFile().list()).containsOnly("race", "quiet", "wrong", "theirs");
    assertThat(folder.resolve("theirs/metrics.csv")).hasContent("precious");
  }

  @Test
  void printsTheSummaryAndWritesNothingWithoutOut() {
    assertThat(execute("analyze ~/race")).isZero();
    assertThat(out.toString()).contains("a.c:1", "a.c:2", "error: ");
    assertThat(err.toString()).isEmpty();
    assertThat(folder.toFile().list()).hasSize(4);
  }

  @Test
  void errorExitcodeNeedsAnException() {
    assertThat(execute("analyze ~/race --error-exitcode 9")).isEqualTo(9);
    assertThat(execute("analyze ~/quiet --error-exitcode 9")).isZero();
  }

  @Test
  void everyReportMarksAPredictedRaceAndNamesTheLocksThatHidIt() throws IOException {
    Files.writeString(
        folder.resolve("lucky"),
        "T0|w(x)|a.c:1\nT0|acq(m)|a.c:2\nT0|rel(m)|a.c:3\nT1|acq(m)|a.c:7\nT1|rel(m)|a.c:8\nT1|r(x)|a.c:9\n");
    assertThat(execute("analyze ~/lucky --scheme hb,wcp --out ~/a --error-exitcode 9"))
        .isEqualTo(9);
    assertThat(out.toString())
        .contains(
            "a.c:9: warning: predicted read after write on x", "1 racing site was predicted by wcp")
        .contains("a.c:3: note: this unlock", "a.c:7: note: this lock");
    assertThat(Files.readAllLines(folder.resolve("a/exceptions.csv")))
        .hasSize(2)
        .last()
        .asString()
        .startsWith("wcp,RAW,1,")
        .contains(",true,a.c:3 before a.c:7");
    for (String report : List.of("json", "sarif", "html")) {
      assertThat(folder.resolve("a/report." + report))
          .content()
          .containsPattern("\"predicted\" *: *true|tag predicted")
          .contains("this unlock happened to come first", "which hid the race");
    }
  }

  @Test
  void aBaselineFailsOnlyOnWhatIsNew() throws IOException {
    String shifted = "T0|w(x)|a.c:1\nT1|w(x)|a.c:2\n";
    Files.writeString(folder.resolve("more"), shifted + "T0|w(y)|a.c:5\nT1|w(y)|a.c:6\n");
    String analyze = "analyze --scheme hb --error-exitcode 9 ";
    assertThat(execute(analyze + "~/race --out ~/a")).isEqualTo(9);
    out.getBuffer().setLength(0);

    assertThat(execute(analyze + "~/race --baseline ~/a/report.json")).isZero();
    assertThat(execute(analyze + "~/more --baseline ~/a --out ~/b")).isEqualTo(9);
    assertThat(out.toString())
        .contains(" on y,", "1 finding is in the baseline")
        .doesNotContain(" on x,");
    assertThat(folder.resolve("b/report.sarif"))
        .content()
        .containsSubsequence("\"new\"", "\"unchanged\"");
    assertThat(execute(analyze + "~/more --baseline ~/b/report.json")).isZero();
    assertThat(execute(analyze + "~/more --baseline ~/a/report.json --out ~/a")).isEqualTo(2);
    assertThat(err.toString()).contains("would replace the baseline");
  }

  @Test
  void generatedRulesAndSuppressionsHideARace() throws IOException {
    Files.writeString(folder.resolve("tsan"), "race:a.c\n");
    assertThat(execute("analyze ~/race --error-exitcode 9 --gen-rules ~/new/r")).isEqualTo(9);
    assertThat(execute("analyze ~/race --error-exitcode 9 --rules ~/new/r")).isZero();
    assertThat(execute("analyze ~/race --error-exitcode 9 --suppressions ~/tsan")).isZero();
  }

  @Test
  void mergeAddsUpEqualFindingsAndKeepsTheOthers() throws IOException {
    assertThat(execute("analyze ~/race --out ~/a")).isZero();
    assertThat(execute("analyze ~/race --scheme ce,hb --out ~/b")).isZero();

    assertThat(execute("merge ~/a ~/b ~/a/report.json --out ~/all")).isZero();
    assertThat(folder.resolve("all/exceptions.csv"))
        .content()
        .hasLineCount(3)
        .contains("ce,WAW,2,", "hb,WAW,1,");
    assertThat(folder.resolve("all/metrics.csv")).content().contains("ce,exceptions,2,");
    assertThat(execute("merge ~/a ~/b --out ~/b")).isEqualTo(2);
  }

  @Test
  void setOverridesTheSettingsFile() throws IOException {
    Files.writeString(folder.resolve("c.toml"), "cores = 3\n");
    assertThat(execute("analyze ~/race --config ~/c.toml --out ~/a")).isZero();
    assertThat(execute("analyze ~/race --set Cores=5 --config ~/c.toml --out ~/b")).isZero();
    String cores = "\"cores\",\\s*\"value\" *: *\"";
    assertThat(folder.resolve("a/report.json")).content().containsPattern(cores + "3");
    assertThat(folder.resolve("b/report.json")).content().containsPattern(cores + "5");
  }

  @Test
  void saysWhenASettingHasNoEffect() {
    assertThat(execute("analyze ~/race --set clean.l1-kb=16")).isZero();
    assertThat(err.toString()).contains("clean.l1-kb has no effect");
  }

  @Test
  void infoCountsATrace() {
    assertThat(execute("info --json ~/race")).isZero();
    assertThat(out.toString())
        .contains("\"threads\" : 2,", "\"accesses\" : 2,", "\"complete\" : true");
  }

  @Test
  void aDumpReadsBack() throws IOException {
    assertThat(execute("dump ~/race")).isZero();
    Files.writeString(folder.resolve("again"), out.toString());
    assertThat(execute("analyze ~/again --error-exitcode 9")).isEqualTo(9);
  }

  @Test
  void schemesShowsEverySchemeAndSetting() {
    assertThat(execute("schemes all")).isZero();
    Schemes.all().forEach(type -> assertThat(out.toString()).contains(type.info().id() + ": "));
    SchemeCatalog.BUILT_IN
        .settings()
        .forEach(setting -> assertThat(out.toString()).contains(setting.key() + "="));
  }

  @ParameterizedTest
  @CsvSource({"4096, 4096", "2k, 2048", "1.5MiB, 1572864", "3 GB, 3221225472"})
  void readsSizes(String text, long bytes) {
    assertThat(new Converters.Size().convert(text)).isEqualTo(bytes);
  }

  @Test
  void everyCommandAndOptionIsDocumented() throws IOException {
    Path docs = Path.of(System.getProperty("faultline.root"), "docs");
    String page =
        Files.readString(docs.resolve("command-line.md"))
            + Files.readString(docs.resolve("exploring.md"));
    for (CommandLine command : Main.commandLine(terminal).getSubcommands().values()) {
      if (!command.getCommandSpec().usageMessage().hidden()) {
        assertThat(execute(command.getCommandName() + " --help")).isZero();
        assertThat(page).contains("faultline " + command.getCommandName());
        command.getCommandSpec().options().forEach(o -> assertThat(page).contains(o.longestName()));
      }
    }
  }

  private int execute(String command) {
    return Main.execute(
        terminal,
        Arrays.stream(command.split(" "))
            .map(word -> word.replace("~", folder.toString()))
            .toArray(String[]::new));
  }
}
