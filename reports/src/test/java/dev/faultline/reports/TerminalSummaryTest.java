package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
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
            file + ":1: note: the earlier read, by thread 1 in scan",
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
    String text = printed(Samples.everywhere(name), false);
    assertThat(text).contains("a\\x1b]0;title\\x07\\x0d\\x0a\\x9b");
    assertThat(text.chars().filter(c -> c != '\n')).allMatch(c -> c >= ' ' && c <= '~');
  }

  @Test
  void saysHowManySitesItLeavesOut() {
    Finding[] findings =
        IntStream.rangeClosed(1, 25)
            .mapToObj(line -> Samples.finding("v", 1, "a.c", line, line))
            .toArray(Finding[]::new);
    assertThat(printed(Samples.of(findings), false)).contains("and 15 more sites");
  }

  private static String printed(Analysis analysis, boolean colour) {
    StringWriter text = new StringWriter();
    TerminalSummary.print(analysis, new PrintWriter(text), colour);
    return text.toString();
  }
}
