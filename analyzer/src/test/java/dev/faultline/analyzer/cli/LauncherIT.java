package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.Workbench.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class LauncherIT {
  private Workbench bench;

  @BeforeEach
  void enter(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @Test
  void startsThroughAChainOfLinks() throws IOException {
    Files.createDirectory(bench.path("my bin"));
    Files.createSymbolicLink(bench.path("first"), Workbench.LAUNCHER);
    Files.createSymbolicLink(bench.path("my bin/fl"), Path.of("../first"));
    Result version = bench.run("my bin/fl", "--version").expectSuccess();
    assertThat(version.out()).matches("faultline \\d+\\.\\d+\\.\\d+\n");
    assertThat(version.err()).isEmpty();
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = "C")
  void theProgramGetsItsArgumentsAndEnvironmentAsTyped(String locale) {
    bench.write("words", "never read");
    List<String> arguments =
        List.of("größe 数", "", "@words", "--", "--help", "$(id)", "*", "\"a\"");
    String script = "printf '[%s]' \"${LC_ALL-unset}\" \"$java\" \"$root\" \"$@\"";
    List<?> command = List.of("sh", "-c", script, "sh", arguments);
    Workbench caller =
        bench
            .withVariable("LANG", "C")
            .withVariable("LC_ALL", locale)
            .withVariable("java", "coffee")
            .withVariable("root", "beet");
    assertThat(caller.faultline("record", "-o", "spür", command).expectSuccess().out())
        .contains("[größe 数]")
        .isEqualTo(caller.run(command).out());
    assertThat(bench.path("spür")).isDirectory();
  }

  @Test
  void bytesThatAreNotUtf8ReachTheProgramButNameNoTrace() {
    String latin1 = " \"$(printf 'caf\\351')\"";
    Result passed = bench.run("sh", "-c", "\"$0\" record printf %s" + latin1, Workbench.LAUNCHER);
    assertThat(passed.expectSuccess().stdout())
        .hasBinaryContent(new byte[] {'c', 'a', 'f', (byte) 0xe9});
    Result refused =
        bench.run("sh", "-c", "\"$0\" record -o" + latin1 + " true", Workbench.LAUNCHER);
    assertThat(refused.expectStatus(125).err()).contains("a path in UTF-8");
  }

  @Test
  void doctorNamesWhatIsMissing() {
    assertThat(bench.faultline("doctor").expectSuccess().out().lines())
        .hasSize(5)
        .allMatch(line -> line.startsWith("ok "));
    Workbench broken = bench.withVariable("FAULTLINE_JAVA_OPTS", "-Dfaultline.libexec=/absent");
    assertThat(broken.faultline("doctor").expectStatus(125).out())
        .contains("FAILED  symbols", "the recorder is missing from /absent");
  }

  @Test
  void explainsAWrongJavaOrHeap() {
    assertThat(
            bench.withVariable("JAVA_HOME", "/absent").faultline("schemes").expectStatus(125).err())
        .startsWith("faultline: JAVA_HOME is /absent");
    bench.write("old/release", "JAVA_VERSION=\"11.0.2\"\n");
    assertThat(bench.write("old/bin/java", "").toFile().setExecutable(true)).isTrue();
    assertThat(bench.withVariable("JAVA_HOME", "old").faultline("schemes").expectStatus(125).err())
        .contains("is Java 11.0.2; set JAVA_HOME to Java 17 or newer");
    assertThat(
            bench.withVariable("FAULTLINE_HEAP", "8").faultline("schemes").expectStatus(125).err())
        .contains("FAULTLINE_HEAP must be a size");
  }

  @Test
  void itGivesJavaTheFileOfCompilerOptions() {
    assertThat(
            bench
                .withVariable("FAULTLINE_JAVA_OPTS", "-XX:+PrintCommandLineFlags")
                .faultline("--version")
                .expectSuccess()
                .err())
        .contains("CompileCommand=", "-XX:InlineSmallCode=");
  }

  @Test
  void takesTheUsersCollectorAndLimitsOnMemory() {
    Workbench tuned =
        bench
            .withVariable("JAVA_TOOL_OPTIONS", "-XX:+UseParallelGC -Xmx100m")
            .withVariable("FAULTLINE_JAVA_OPTS", "-XX:+UseG1GC -XX:+PrintCommandLineFlags");
    assertThat(tuned.faultline("--version").expectSuccess().err())
        .contains("-XX:+UseG1GC", "-XX:MaxHeapSize=" + (100 << 20))
        .doesNotContain("Picked up");
  }

  @Test
  void runningOutOfMemoryNamesTheCure() {
    StringBuilder sparse = new StringBuilder();
    for (long page = 1; page <= 200_000; page++) {
      sparse.append("T").append(page % 2).append("|w(0x").append(Long.toHexString(page << 20));
      sparse.append(",8)\n");
    }
    bench.write("sparse.txt", sparse.toString());
    Result failed =
        bench
            .withVariable("FAULTLINE_HEAP", "24m")
            .faultline("analyze", "sparse.txt", "--scheme", "ce,hb");
    assertThat(failed.expectStatus(125).err())
        .startsWith("faultline: out of memory")
        .contains("FAULTLINE_HEAP=1g")
        .hasLineCount(1);
  }

  @Test
  void fitsALimitOnAddressSpaceOrSaysThatItCannot() {
    String arenas = "echo ${MALLOC_ARENA_MAX-unset}";
    assertThat(under("-v 1200000", "check", "sh", "-c", arenas).expectSuccess().out())
        .isEqualTo("unset\n");
    assertThat(under("-v 300000", "schemes").expectStatus(125).err())
        .contains("ulimit -v")
        .hasLineCount(1);
    bench = bench.withVariable("FAULTLINE_HEAP", "4g");
    assertThat(under("-v 2000000", "schemes").expectStatus(125).err())
        .contains("ulimit -v", "FAULTLINE_HEAP")
        .hasLineCount(1);
  }

  @Test
  void aRuntimeThatFailsDoesNotPassForTheProgram() {
    Workbench wrong = bench.withVariable("FAULTLINE_JAVA_OPTS", "-XX:+NoSuchOption");
    assertThat(wrong.faultline("check", "true").expectStatus(125).err()).contains("Java runtime");
  }

  @Test
  void fitsALimitOnFileSizeOrSaysThatItCannot() {
    under("-f 2000", "check", "true").expectSuccess();
    assertThat(under("-f 500", "check", "true").expectStatus(125).err())
        .contains("zstd", "ulimit -f")
        .doesNotContain("internal error");
  }

  private Result under(String limit, String... arguments) {
    return bench.run(
        "bash",
        "-c",
        "ulimit " + limit + "; exec \"$0\" \"$@\"",
        Workbench.LAUNCHER,
        List.of(arguments));
  }

  @Test
  void noticesWhenItsOutputIsLost() {
    bench.write("long.txt", "T0|w(x)\n".repeat(100_000));
    Result piped = bench.run("sh", "-c", "\"$0\" dump long.txt | head -n 1", Workbench.LAUNCHER);
    assertThat(piped.out()).hasLineCount(1);
    assertThat(piped.err()).isEmpty();
    Result full = bench.run("sh", "-c", "\"$0\" info long.txt >/dev/full", Workbench.LAUNCHER);
    assertThat(full.expectStatus(125).err()).contains("No space left on device");
  }

  @Test
  void coloursOnlyATerminalThatWantsIt() {
    bench.write("race.txt", "T0|w(x)|a.c:1\nT1|w(x)|a.c:2\n");
    Workbench terminal =
        bench
            .withVariable("TERM", "xterm")
            .withVariable("NO_COLOR", null)
            .withVariable("FAULTLINE", Workbench.LAUNCHER.toString());
    List<String> command =
        List.of("script", "-qec", "\"$FAULTLINE\" analyze race.txt", "/dev/null");
    assertThat(terminal.run(command).expectSuccess().out()).contains("\033[1;31merror:");
    assertThat(terminal.withVariable("NO_COLOR", "1").run(command).out())
        .contains("error:")
        .doesNotContain("\033");
    assertThat(terminal.faultline("analyze", "race.txt").out())
        .contains("error:")
        .doesNotContain("\033");
  }
}
