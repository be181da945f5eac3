package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.reports.digest.Digest;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TerminalSummaryTest {
  @Test
  void readsLikeACompiler(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.c"), "x = total;\nflag = 1;\ntotal++;\n");
    assertThat(printed(Samples.typical(file.toString()), false).lines())
        .containsSubsequence(
            file
                + ":3: error: write after read on total, by thread 2 in update [eager: 40; all: 40]",
            "     3 | total++;",
            file + ":1: note: the earlier read was by thread 1 in scan",
            "other.c:10: warning: write after read on config, by thread 2 in update [all: 900]",
            file
                + ":2: warning: false sharing of hits caused 500 coherence misses, 16.7 per thousand accesses",
            "scheme  exceptions  sites  added traffic     storage  slowdown",
            "eager           47      2          6.25%  5 KiB/core     -1.5%",
            "parallelism: 3.25 of 5 threads running at once, on average",
            "note: The replay had little parallelism.",
            "2 sites would raise an exception under eager and lazy, 1 more racing site was found by"
                + " all, and 1 cache line is falsely shared.");
  }

  @Test
  void colourIsOnlyAddedWhenAskedFor() {
    String coloured = printed(Samples.typical("a.c"), true);
    assertThat(coloured).contains("\033[1;31merror:");
    assertThat(coloured.replaceAll("\033\\[[0-9;]*m", ""))
        .isEqualTo(printed(Samples.typical("a.c"), false));
  }

  @Test
  void theProgramsControlCharactersAreSpelledOut() {
    String name = "a\033]0;title\007\r\n\233" + (char) 0x202e;
    String text =
        printed(Samples.everywhere(name), false)
            + printed(PageSamples.checkWithEverywhere(name), false);
    assertThat(text).contains("a\\x1b]0;title\\x07\\x0d\\x0a\\x9b");
    assertThat(text.chars().filter(c -> c != '\n')).allMatch(c -> c >= ' ' && c <= '~');
  }

  @Test
  void namesAHundredVariablesAndSaysHowManyItLeavesOut() {
    Finding[] findings =
        IntStream.rangeClosed(1, 115)
            .mapToObj(number -> Samples.finding("v" + number, 1, "a.c", 1, 2))
            .toArray(Finding[]::new);
    String text = printed(Samples.of(findings).asCheck(), false);
    assertThat(text)
        .contains("on v1:", "on v100:", "and 15 more variables")
        .doesNotContain("exception");
    assertThat(text.lines().filter(line -> line.contains("the earlier"))).hasSize(10);
  }

  @Test
  void aCounterOnManyLinesIsOneFinding() {
    String text = printed(PageSamples.check(Samples.counter(30), List.of(), List.of()), false);
    assertThat(text)
        .containsOnlyOnce("error: ")
        .contains(
            "29 more lines race on hits: a.c:2, ", "a.c:9 and 21 more.", "Found 1 data race.");
  }

  @Test
  void aCheckTellsAllThatTheFixNeeds() {
    String text =
        printed(PageSamples.check(List.of(PageSamples.race("write")), List.of(), List.of()), false);
    assertThat(text.lines())
        .containsExactly(
            "bank.c:10: error: data race on balance: write by thread 2 \"teller\" in add, holding `stats_mu`",
            "         #0 add bank.c:10",
            "         #1 deposit bank.c:11",
            "bank.c:10: note: the earlier read was by thread 1 in sum, holding no lock",
            "         #0 sum bank.c:10",
            "bank.c:10: note: thread 2 \"teller\" was created here, by thread 0",
            "         #0 open_bank bank.c:10",
            "         #1 main bank.c:11",
            "bank.c:10: note: This happened in the process: ./tests --fast",
            "bank.c:10: note: `balance` is guarded by `mu`.",
            "",
            "note: The replay had little parallelism.",
            "Found 1 data race.");
  }

  @Test
  void aRaceWithAFreeIsToldOnceAsTheBug() {
    Bug bug = PageSamples.bug(Bug.Kind.USE_AFTER_FREE, "drop", "");
    Bug unsure = PageSamples.bug(Bug.Kind.LOCK_ORDER, "move", "A source is missing.");
    Analysis analysis =
        PageSamples.check(List.of(PageSamples.race("free")), List.of(bug, unsure), List.of());
    assertThat(printed(analysis, false))
        .doesNotContain("data race")
        .containsSubsequence(
            "bank.c:10: error: use-after-free: Something is wrong with `mu`.",
            "note: thread 2 \"teller\" waits for `mu`",
            "#1 drop bank.c:11",
            "warning: uncertain: lock-order: ",
            "note: Uncertain: A source is missing.",
            "Found 1 use-after-free bug and 1 lock-order inversion. 1 finding is uncertain.");
  }

  @Test
  void aHangIsNotPassedOffAsACleanRun() {
    List<Finding.Related> places =
        IntStream.of(1, 2)
            .mapToObj(
                thread ->
                    new Finding.Related("waits for `work`", PageSamples.called(thread, "take")))
            .toList();
    Bugs.Hang hang = new Bugs.Hang(places, Circumstances.NONE);
    assertThat(printed(PageSamples.check(List.of(), List.of(), List.of(hang)), false))
        .contains("bank.c:10: note: each of thread 1 and thread 2 waits for `work`")
        .contains("may have hung", "Until then, no data race or other bug was found.");
  }

  private static String printed(Analysis analysis, boolean colour) {
    StringWriter text = new StringWriter();
    TerminalSummary.print(Digest.of(analysis), new PrintWriter(text), colour);
    return text.toString();
  }
}
