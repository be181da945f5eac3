package dev.faultline.reports.digest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SharedLine.Occupant;
import dev.faultline.models.result.SharedLine.Use;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
    var pair = new SharedLine.Pair(ExceptionKind.WAW, 500, arena, 0, inside, 8, inside);
    assertThat(whyNot(with(hits, 500, 0, pair), 1_000)).contains("system library");
  }

  private static String whyNot(SharedLine line, long accesses) {
    return FalseSharing.group(List.of(line), 64, accesses).get(0).whyNotWorthFixing();
  }

  private static SharedLine with(SharedLine line, long falsely, long truly, SharedLine.Pair pair) {
    return new SharedLine(
        line.address(), falsely, truly, line.variables(), line.uses(), List.of(pair));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 8, 12, 16})
  void elementsArePaddedToALine(int stride) {
    Cure cure = Cure.of(Samples.counters("hits", "a.c", stride), 64);
    assertThat(cure.kind()).isEqualTo(Cure.Kind.PAD_ELEMENTS);
    assertThat(cure.paddingBytes()).isEqualTo(64 - stride);
  }

  @Test
  void aThreadThatClearsTheWholeArrayDoesNotHideItsElements() {
    Variable array = Samples.global("sums", 0, 24);
    List<Use> uses =
        List.of(
            new Use(0, 0, 0xffffff),
            new Use(1, 0, 0xff),
            new Use(2, 0, 0xff00),
            new Use(3, 0, 0xff0000));
    assertThat(cure(List.of(new Occupant(0, array)), uses, 16, 0).advice())
        .startsWith("Threads write neighbouring 8-byte elements of sums.");
  }

  @Test
  void neighbouringVariablesAreSeparated() {
    List<Occupant> both =
        List.of(
            new Occupant(0, Samples.global("a", 0, 4)), new Occupant(4, Samples.global("b", 0, 4)));
    Cure cure = cure(both, List.of(new Use(1, 0, 0xf), new Use(2, 0xf0, 0)), 4, 0);
    assertThat(cure.kind()).isEqualTo(Cure.Kind.SEPARATE_VARIABLES);
    assertThat(cure.advice()).contains("a and b", "alignas(64)");
  }

  @Test
  void twoSharesOfAnArrayAreSplitWhereTheyMeet() {
    Variable grid = new Variable(Variable.Kind.HEAP, "grid", 4096, 1 << 20, List.of());
    List<Use> uses = List.of(new Use(1, 0, 0xffffff), new Use(2, 0, ~0xffffffL));
    Cure cure = cure(List.of(new Occupant(0, grid)), uses, 40, 8);
    assertThat(cure.paddingBytes()).isEqualTo(40);
    assertThat(cure.advice()).contains("byte 4120 of grid", "aligned_alloc(64");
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

  private static Cure cure(List<Occupant> variables, List<Use> uses, int offset, int otherOffset) {
    AccessSite site = Samples.access(1, "f", "a.c", 1);
    SharedLine.Pair pair =
        new SharedLine.Pair(
            ExceptionKind.WAW, 1, variables.get(0).variable(), offset, site, otherOffset, site);
    return Cure.of(new SharedLine(0x1000, 1, 0, variables, uses, List.of(pair)), 64);
  }
}
