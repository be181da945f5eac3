package dev.faultline.analyzer.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code faultline check} on real programs. */
class CheckIT {
  private static final int RACE_FOUND = 66;

  private static final String RACY =
      """
      #include <pthread.h>
      #include <stdio.h>
      #include <stdlib.h>
      volatile int hits;
      static unsigned table[2][1 << 16];
      void *count(void *which) {
        hits++;
        unsigned state = 1;
        for (long left = atol(getenv("ROUNDS") ?: "0"); left > 0; left--) {
          table[(long)which][(state = state * 1664525 + 1013904223) >> 16]++;
          if (left % 3000000 == 0) puts("working"), fflush(stdout);
        }
        return which;
      }
      int main(void) {
        pthread_t other;
        pthread_create(&other, NULL, count, (void *)1);
        count(NULL);
        pthread_join(other, NULL);
        return 5 + (table[0][0] == 12345678);
      }
      """;

  private Workbench bench;

  @BeforeEach
  void enter(@TempDir Path folder) throws IOException {
    bench =
        new Workbench(folder)
            .withVariable("TMPDIR", Files.createDirectory(folder.resolve("tmp")).toString());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void namesTheRacingLinesThatRunNames(int seed) {
    assertCheckAgreesWithRun(RandomPrograms.generate(seed), seed, List.of(), "logical");
  }

  /**
   * Here one epoch uses a byte on several lines, and the order decides which of those are named.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void doesSoInLoopsOverArraysToo(int seed) {
    assertCheckAgreesWithRun(
        RandomKernels.generate(seed), seed, List.of("--deterministic"), "recorded");
  }

  private void assertCheckAgreesWithRun(
      String source, int seed, List<String> order, String schedule) {
    Path program = bench.build("random.c", source, seed % 2 == 0 ? "-O2" : "-O0");
    bench
        .faultline(
            "check",
            order,
            "--out",
            "checked",
            "-o",
            "trace",
            "--jobs",
            1 + seed % 3,
            "--",
            program)
        .expectStatus(RACE_FOUND);
    bench.faultline("check", order, "--out", "unkept", "--", program).expectStatus(RACE_FOUND);
    bench
        .faultline(
            "run", order, "--schedule", schedule, "--scheme", "wcp", "--out", "ran", "--", program)
        .expectSuccess();

    assertThat(pairsOfLines("checked"))
        .isNotEmpty()
        .isEqualTo(pairsOfLines("ran"))
        .isEqualTo(pairsOfLines("unkept"));
    try (Trace trace = TraceStore.open(bench.path("trace"))) {
      List<Finding> exact =
          Replays.of(trace).recorded().set(ReplayOptions.FILTER, false).run("wcp").findings();
      assertThat(exact).anyMatch(finding -> finding.access().stack().size() > 2);
      assertThat(Replays.untimed(Replays.of(trace).check().schemes().get(0).findings()))
          .isEqualTo(Replays.untimed(exact));
    }
  }

  @Test
  void failsOnARaceThatStandsAndOtherwiseGivesTheProgramsStatus() {
    Path racy = bench.build("racy.c", RACY);
    assertThat(
            bench
                .faultline("check", "--", "sh", "-c", "\"$0\"; true", racy)
                .expectStatus(RACE_FOUND)
                .err())
        .contains("racy.c:7:", "hits")
        .doesNotContain("parallelism");

    bench.write("rules", "suppress variable hits\n");
    bench.faultline("check", "--rules", "rules", "--", racy).expectStatus(5);
    bench.faultline("check", "--", "sh", "-c", "kill -USR1 $$").expectStatus(128 + 10);
    bench.faultline("check", "--", "./absent").expectStatus(127);
    bench.faultline("check", "--scheme", "ce", "--", racy).expectStatus(125);
    assertThat(bench.path("tmp")).isEmptyDirectory();
  }

  @Test
  void namesEachRacyTestAndKnowsItsRaceAfterARebuild() {
    bench.build("racy.c", RACY);
    String tests = "./racy first; ./racy second";
    assertThat(
            bench
                .faultline("check", "--out", "old", "--", "sh", "-c", tests)
                .expectStatus(RACE_FOUND)
                .err())
        .containsOnlyOnce("error: data race on hits")
        .contains("./racy first\n", "./racy second\n")
        .doesNotContain("exception");

    Path rebuilt = bench.build("racy.c", "\n\n" + RACY, "-O0");
    bench
        .faultline("check", "--baseline", "old/report.json", "--out", "new", "--", rebuilt, "third")
        .expectStatus(5);
    assertThat(bench.faultline("merge", "old", "new", "--out", "all").expectSuccess().out())
        .contains("./racy first\n", "racy third\n", "Found 1 data race.");
  }

  @Test
  void anUncertainRaceFailsOnlyAStrictCheck() {
    Path stripped = bench.build("racy.c", RACY, "-g0");

    assertThat(bench.faultline("check", "--", stripped).expectStatus(5).err())
        .contains("uncertain");
    bench.faultline("check", "--strict", "--", stripped).expectStatus(RACE_FOUND);
  }

  @Test
  void looksForFalseSharingOnlyWhenAsked() {
    Path demo = bench.build(Workbench.ROOT.resolve("sample-traces/demo/wordcount.c"));
    bench.faultline("check", "--out", "plain", "--", demo).expectStatus(RACE_FOUND);
    bench.faultline("check", "--sharing", "--out", "shared", "--", demo).expectStatus(RACE_FOUND);

    assertThat(bench.table("plain/false-sharing.csv")).isEmpty();
    assertThat(bench.read("plain/report.html")).contains("did not look for false sharing");
    assertThat(bench.table("shared/false-sharing.csv")).isNotEmpty();
  }

  @Test
  void aTraceThatOutgrowsMemorySpillsAndLeavesNothingBehind() {
    Path racy = bench.build("racy.c", RACY);
    Workbench.Result result =
        bench
            .withVariable("ROUNDS", "5000000")
            .withVariable("FAULTLINE_HEAP", "160m")
            .faultline("check", "--", racy);

    assertThat(result.expectStatus(RACE_FOUND).err())
        .contains("racy.c:7:")
        .containsPattern("\\([1-9]\\d(\\.\\d)? MiB\\)");
    assertThat(bench.path("tmp")).isEmptyDirectory();
  }

  @Test
  void timingsNameEachStageAndModel() {
    Path racy = bench.build("racy.c", RACY);

    assertThat(bench.faultline("check", "--timings", "--", racy).err())
        .contains(
            "  record\n",
            "  describe\n",
            "  order\n",
            "  find suspects\n",
            "  name races\n",
            "  report\n");
    assertThat(bench.faultline("run", "--timings", "--scheme", "ce,hb,clean", "--", racy).err())
        .contains(
            "  plan\n",
            "  decode\n",
            "  ce\n",
            "  hb\n",
            "  clean\n",
            "  baselines of clean\n",
            "  false sharing\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", "run --scheme wcp"})
  void onATerminalItShowsProgressAndCtrlCGivesTheFindingsSoFar(String command) throws Exception {
    bench.build("racy.c", RACY);
    Workbench endless =
        bench
            .withVariable("ROUNDS", "1000000000000")
            .withVariable("TERM", "xterm")
            .withVariable("FAULTLINE", Workbench.LAUNCHER.toString());
    try (Workbench.Running running =
        endless.start(
            "script",
            "-qefc",
            "exec env --default-signal=INT \"$FAULTLINE\" " + command + " -- ./racy",
            "/dev/null")) {
      while (running.process().isAlive()
          && !Files.readString(running.stdout()).matches("(?s).*Recording: \\d{3} M accesses.*")) {
        Thread.sleep(50);
      }
      running.process().getOutputStream().write(3);
      running.process().getOutputStream().flush();

      // How far it comes depends on the machine, but it always reports.
      assertThat(running.await().out())
          .contains("recorded", command.equals("check") ? "data race" : "exceptions")
          .containsPattern("racy.c:7:|was interrupted");
    }
    assertThat(bench.path("tmp")).isEmptyDirectory();
  }

  private Set<Set<String>> pairsOfLines(String report) {
    return bench.table(report + "/exceptions.csv").stream()
        .map(row -> Set.copyOf(List.of(row.get("line"), row.get("other_line"))))
        .collect(Collectors.toSet());
  }
}
