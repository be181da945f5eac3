package dev.faultline.reports.digest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.Samples;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class DigestTest {
  @TempDir Path folder;

  @Test
  void bothOrdersOfTwoLinesAreOneSite() {
    List<SitePair> sites =
        Digest.of(
                Samples.of(
                    Samples.finding("x", 6, "a.c", 9, 9),
                    Samples.finding("x", 5, "a.c", 1, 2),
                    Samples.finding("x", 4, "a.c", 2, 1)))
            .sitePairs();
    assertThat(sites).extracting(SitePair::count).containsExactly(9L, 6L);
  }

  @Test
  void linesWithOneCauseAreRankedTogether() {
    SharedLine hits = Samples.counters("hits", "a.c", 8);
    List<SharedLine> lines = List.of(Samples.counters("other", "a.c", 8), hits, hits);
    assertThat(FalseSharing.group(lines, 64, 100_000))
        .extracting(FalseSharing::headline)
        .containsExactly(
            "false sharing of hits caused 1,000 coherence misses in 2 lines, 10 per thousand accesses",
            "false sharing of other caused 500 coherence misses, 5 per thousand accesses");
  }

  @Test
  void onlyWhatIsCostlyAndInTheUsersHandsIsWorthFixing() {
    SharedLine hits = Samples.counters("hits", "a.c", 8);
    assertThat(whyNot(hits, 5_000_000)).isEmpty();
    assertThat(whyNot(hits, 5_000_001)).contains("too few");
    assertThat(whyNot(with(hits, 99, 0, hits.pairs().get(0)), 1_000)).contains("too few");
    assertThat(whyNot(with(hits, 500, 5_000, hits.pairs().get(0)), 1_000)).contains("are true");

    Variable arena = new Variable(Variable.Kind.GLOBAL, "main_arena", 0, 64, List.of(), true);
    SourceFrame malloc = new SourceFrame("malloc", "", 0, 0, "/lib/libc.so.6", 9, false, true);
    AccessSite inside = new AccessSite(1, 9, malloc, List.of(malloc), List.of());
    SharedLine.Side side = hits.pairs().get(0).missed();
    var pair = new SharedLine.Pair(ExceptionKind.WAW, 500, arena, 0, inside, 8, inside, side, side);
    assertThat(whyNot(with(hits, 500, 0, pair), 1_000)).contains("system library");
  }

  private static String whyNot(SharedLine line, long accesses) {
    return FalseSharing.group(List.of(line), 64, accesses).get(0).whyNotWorthFixing();
  }

  private static SharedLine with(SharedLine line, long falsely, long truly, SharedLine.Pair pair) {
    return new SharedLine(
        line.address(), falsely, truly, line.variables(), line.uses(), List.of(pair));
  }

  @Test
  void anExcerptIsDecodedAndBounded() throws IOException {
    Path file = folder.resolve("a.c");
    Files.writeString(file, "é\r\n" + "x".repeat(5000) + "\r\n", StandardCharsets.UTF_16);
    assertThat(excerpt(file, 1))
        .containsExactly(new Sources.Line(1, "é"), new Sources.Line(2, "x".repeat(200) + "..."));
    assertThat(excerpt(file, 3)).isEmpty();
  }

  @Test
  @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void onlyRegularTextFilesOfModestSizeAreRead() throws Exception {
    Path pipe = folder.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    Path huge = folder.resolve("huge");
    try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
      sparse.setLength(1L << 32);
    }
    Path binary = Files.writeString(folder.resolve("binary"), "ELF\0\1");
    for (Path file : List.of(pipe, huge, binary, folder, folder.resolve("missing"))) {
      assertThat(excerpt(file, 1)).as("%s", file).isEmpty();
    }
  }

  private static List<Sources.Line> excerpt(Path file, int line) {
    return new Sources().around(Samples.frame("f", file.toString(), line), 2);
  }
}
