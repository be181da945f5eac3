package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the scenarios of some programs, which scenarios.h explains. */
class BugsIT {
  private static final Pattern SCENARIO = Pattern.compile("SCENARIO\\((\\w+), \"(.*?)\"\\)");
  private static final String HELPERS = "-I" + Workbench.ROOT.resolve("sample-traces/verdicts");

  private static Studio studio;
  private static Path advice;

  @BeforeAll
  static void build(@TempDir Path folder) {
    studio = new Studio(folder);
    advice = studio.build("advice.c", HELPERS);
  }

  @TestFactory
  Stream<DynamicTest> eachScenarioHasItsBugsAndNoOthers(@TempDir Path scratch) throws IOException {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    List<DynamicTest> tests = new ArrayList<>();
    // Unoptimised and lazily bound code moves values in other ways.
    for (List<String> build :
        List.of(
            List.of("lock_order.c", "-O0", "-Wl,-z,lazy"),
            List.of("lock_order.c", "-O2"),
            List.of("deadlocks.c", "-O2", "-Wl,-z,lazy"),
            List.of("freed.c", "-O1"))) {
      Path program =
          new Studio(Files.createTempDirectory(scratch, "build"))
              .build(
                  build.get(0),
                  Stream.concat(build.stream().skip(1), Stream.of(HELPERS)).toArray(String[]::new));
      String source = Files.readString(Studio.SOURCES.resolve(build.get(0)));
      for (MatchResult scenario : SCENARIO.matcher(source).results().toList()) {
        Studio own = new Studio(Files.createTempDirectory(scratch, "run"));
        Future<?> outcome =
            pool.submit(
                () ->
                    judge(
                        own,
                        program,
                        scenario.group(1),
                        scenario.group(2),
                        source.lines().toList()));
        tests.add(DynamicTest.dynamicTest(scenario.group(1) + " " + build, outcome::get));
      }
    }
    pool.shutdown();
    assertThat(tests).hasSizeGreaterThan(60);
    return tests.stream();
  }

  private static void judge(
      Studio own, Path program, String scenario, String kinds, List<String> source) {
    own.ending = new Ending(Duration.ofMinutes(1), true);
    assertThat(own.record(program, scenario).outcome().exitStatus())
        .as(scenario)
        .isNotEqualTo(Ending.TIMED_OUT);
    try (Trace trace = TraceStore.open(own.trace())) {
      for (Analysis analysis :
          List.of(Replays.of(trace).check(), Replays.of(trace).analyze("hb"))) {
        List<Bug> bugs = analysis.bugs().found();
        String told =
            scenario
                + bugs.stream()
                    .map(bug -> bug.message() + bug.places().get(0).site().location().line())
                    .toList();
        assertThat(
                bugs.stream()
                    .map(bug -> bug.kind().label())
                    .distinct()
                    .collect(Collectors.joining(" ")))
            .as(told)
            .isEqualTo(kinds);
        assertThat(bugs)
            .as(told)
            .allMatch(
                bug ->
                    source
                        .get(bug.places().get(0).site().location().line() - 1)
                        .contains("// HERE"));
        assertThat(analysis.bugs().hangs()).as(told).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "wrong_lock | `balance` is guarded by `mu` in 1,200 other accesses; the write at advice.c:* holds `stats_mu`. Take `mu` there.",
        "forgotten_lock | `balance` is guarded by `mu` in 1,200 other accesses; the write at advice.c:* holds no lock. Take `mu` there.",
        "no_lock | No lock is held at either access. Guard both with one mutex, or make the variable atomic.",
        "read_locks | Both threads hold `rw` only for reading.*",
        "flag | `done` is a flag between threads, and should be atomic*"
      })
  void aRaceNamesItsFix(String scenario, String wanted) {
    String pattern = Pattern.quote(wanted).replace("*", "\\E.*\\Q");
    assertThat(races(scenario))
        .isNotEmpty()
        .allSatisfy(race -> assertThat(race.circumstances().advice()).matches(pattern));
  }

  @Test
  void aRaceNamesItsThreadsAndTheirLocks() {
    Circumstances known = races("wrong_lock").get(0).circumstances();

    assertThat(known.threads())
        .extracting(Circumstances.Origin::name)
        .containsExactly("teller", "auditor");
    assertThat(known.threads())
        .allSatisfy(
            thread -> {
              assertThat(thread.creator()).isZero();
              assertThat(thread.creation())
                  .extracting(SourceFrame::function)
                  .contains("wrong_lock");
            });
    assertThat(known.sides())
        .containsExactlyInAnyOrder(
            new Circumstances.Side("write", List.of("`mu`")),
            new Circumstances.Side("write", List.of("`stats_mu`")));
  }

  @Test
  void twoVariablesOnTheSameLinesAreBothNamed() {
    assertThat(races("two_variables"))
        .extracting(race -> race.variable().name())
        .containsOnly("left", "right");
  }

  @ParameterizedTest
  @ValueSource(strings = {"own_of_the_first_thread", "own_of_another_thread"})
  void aThreadLocalVariableHasItsName(String scenario) {
    assertThat(races(scenario))
        .extracting(race -> race.variable().label())
        .containsOnly("own_count");
  }

  @Test
  void aTimeOutShowsWhatEachThreadWaitsFor() {
    Workbench.Result result =
        studio.bench.faultline("check", "--timeout", "3s", "--", advice, "hung");

    result.expectStatus(Ending.TIMED_OUT);
    assertThat(result.err())
        .contains(
            "waits in a system call",
            "waits for `mu`, which thread 0 holds",
            "is running",
            "pay_in",
            "stopped by --timeout");
  }

  /** Those of a check, and then those of a replay. */
  private static List<Finding> races(String scenario) {
    studio.record(advice, scenario);
    try (Trace trace = TraceStore.open(studio.trace())) {
      return Stream.of(Replays.of(trace).check(), Replays.of(trace).analyze("hb"))
          .flatMap(analysis -> analysis.schemes().get(0).findings().stream())
          .toList();
    }
  }
}
