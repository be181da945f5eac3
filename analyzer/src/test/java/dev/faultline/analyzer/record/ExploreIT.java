package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Explores and debugs the scenarios of schedules.c. */
class ExploreIT {
  private static final String HELPERS = "-I" + Workbench.ROOT.resolve("sample-traces/verdicts");

  private static Workbench bench;
  private static Path program;
  private static Path unoptimised;

  @BeforeAll
  static void build(@TempDir Path folder) throws IOException {
    bench = new Workbench(folder);
    program = new Studio(folder).build("schedules.c", HELPERS, "-O2");
    unoptimised =
        new Studio(Files.createDirectory(folder.resolve("static")))
            .build("schedules.c", HELPERS, "-O0", "-static");
  }

  @ParameterizedTest
  @CsvSource({
    "lost_update, dies of SIGABRT, between its load and its store, 66",
    "two_sections, 'exits with status 3 instead of 0', in locked, 3",
    "cycle_behind_a_sleep, deadlocks, in cross, 66",
    "many_threads, dies of SIGABRT, in set_both, 66"
  })
  void aFailureIsFoundShrunkToOneSwitchAndFollowed(
      String scenario, String failure, String place, int status) {
    Workbench.Result found =
        bench
            .faultline("explore", "--tries", 100, "--out", scenario, "--", program, scenario)
            .expectStatus(66);
    Workbench.Result again =
        bench.faultline(
            "check", "--follow", scenario + "/failing.schedule", "--", program, scenario);

    assertThat(found.err()).contains("the program " + failure + ", after 1 forced switch");
    assertThat(found.err().lines().filter(line -> line.contains("overtakes it")))
        .singleElement()
        .asString()
        .contains(place);
    assertThat(bench.read(scenario + "/report.html"))
        .contains("The failing schedule", "class=\"forced\"");
    assertThat(again.expectStatus(status).err()).doesNotContain("left the schedule");
  }

  @Test
  void aStaticProgramBehindAScriptIsExploredAndItsRaceIsCalledHarmful() {
    Workbench.Result found =
        bench
            .faultline(
                "explore",
                "--out",
                "script",
                "--",
                "sh",
                "-c",
                "echo start; \"$0\" lost_update",
                unoptimised)
            .expectStatus(66);

    assertThat(found.out()).isEqualTo("start\n");
    assertThat(found.err()).contains("does harm: the failing schedule needs a switch");
    bench
        .faultline(
            "record",
            "-o",
            "script.trace",
            "--follow",
            "script/failing.schedule",
            "--",
            unoptimised,
            "lost_update")
        .expectStatus(128 + 6);
    assertThat(
            bench
                .faultline("check", "--follow", "script/failing.schedule", "--", program, "prints")
                .expectSuccess()
                .err())
        .contains("The run left the schedule at turn", "should have run to schedules.c:");
  }

  @ParameterizedTest
  @ValueSource(strings = {"spins_and_sleeps", "watchdog", "prints"})
  void aCorrectProgramPassesEveryTry(String scenario) {
    Workbench.Result result =
        bench.faultline("explore", "--tries", 30, "--", unoptimised, scenario).expectSuccess();

    assertThat(result.err()).contains("No schedule failed in 30 tries.");
    assertThat(result.out()).isEmpty();
    assertThat(bench.path("faultline.failure")).doesNotExist();
  }

  @Test
  void otherOutputFailsOnlyIfItIsAskedToAndTheCoresChangeNothing() {
    List<Workbench.Result> results =
        Stream.of(1, 3)
            .map(
                jobs ->
                    bench
                        .faultline(
                            "explore",
                            "--same-output",
                            "--jobs",
                            jobs,
                            "--out",
                            "output",
                            "--",
                            program,
                            "prints")
                        .expectStatus(66))
            .toList();

    assertThat(results.get(0).out()).isEqualTo("second\nfirst\n");
    assertThat(results.get(0).err())
        .contains("prints something else")
        .isEqualTo(results.get(1).err());
  }

  @Test
  void eachTryGetsTheSameInput() {
    bench
        .run(
            "sh",
            "-c",
            "echo hello | \"$0\" explore --tries 20 -- \"$1\" input_through_a_pipe",
            Workbench.LAUNCHER,
            program)
        .expectSuccess();
  }

  @Test
  void aRaceThatOnlyAnotherPathReachesIsReported() {
    bench
        .faultline(
            "check",
            "--follow",
            bench.write("usual.schedule", "faultline-schedule 1\n"),
            "--",
            unoptimised,
            "race_on_another_path")
        .expectSuccess();

    assertThat(
            bench
                .faultline("explore", "--tries", 40, "--", unoptimised, "race_on_another_path")
                .expectSuccess()
                .err())
        .contains("data race on other");
  }

  @Test
  void gdbStopsAtTheVeryAccessThatRacesAndGoesOnFromThere() {
    Workbench.Result result =
        debug(
            List.of(),
            List.of("print phase", "print other", "next", "print other", "continue"),
            unoptimised,
            "races_in_one_phase");

    assertThat(result.err()).contains("the earlier read was by thread 1 in read_other");
    assertThat(result.out()).contains("$1 = 3", "$2 = 0", "$3 = 13", "exited normally");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wcp", "ce"})
  void gdbStopsAtTheRacingLineOfTheDemo(String scheme) {
    Path demo = bench.build(Workbench.ROOT.resolve("sample-traces/demo/wordcount.c"));

    assertThat(
            debug(List.of("--scheme", scheme), List.of("frame", "print longest_word"), demo).out())
        .contains("if (length > longest_word) longest_word = length;")
        .containsPattern("\\$1 = \\d+");
  }

  @Test
  void gdbStopsAtTheFailureOfASchedule() {
    bench.faultline("explore", "--out", "aborts", "--", program, "lost_update").expectStatus(66);

    assertThat(
            debug(
                    List.of("--follow", "aborts/failing.schedule"),
                    List.of("backtrace", "print counter"),
                    program,
                    "lost_update")
                .out())
        .contains("abort", "$1 = 1");
  }

  @Test
  void withoutGdbItSaysHowToInstallIt() {
    Workbench bare =
        bench
            .withVariable("PATH", "/nonexistent")
            .withVariable("JAVA_HOME", System.getProperty("java.home"));

    assertThat(bare.faultline("debug", "--", program).expectStatus(125).err())
        .contains("apt install gdb");
  }

  private static Workbench.Result debug(
      List<String> options, List<String> commands, Object... command) {
    List<String> words =
        commands.stream()
            .flatMap(each -> Stream.of("--gdb-option", "-ex", "--gdb-option", each))
            .toList();
    return bench
        .faultline("debug", options, "--gdb-option=-batch", words, "--", List.of(command))
        .expectSuccess();
  }
}
