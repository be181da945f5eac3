package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A correct program, recorded without something that shows it to be correct. */
class MissingEvidenceIT {
  private static final String HAND_OVER =
      """
      #include <pthread.h>
      #include <stdlib.h>
      struct box { long letter; int full; };
      static void *post(void *arg) {
        struct box *box = arg;
        box->letter = 7;
        __atomic_store_n(&box->full, 1, __ATOMIC_RELEASE);
        return 0;
      }
      int main(void) {
        struct box *box = calloc(1, sizeof *box);
        pthread_t thread;
        pthread_create(&thread, 0, post, box);
        while (!__atomic_load_n(&box->full, __ATOMIC_ACQUIRE)) {}
        long got = box->letter;
        pthread_join(thread, 0);
        return got != 7;
      }
      """;

  private Workbench bench;

  @BeforeEach
  void open(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @Test
  void everyReportNamesAnAbsentSourceAndSourcePathCuresIt() throws Exception {
    Path program = bench.build("src/post.c", HAND_OVER);
    Files.move(bench.path("src"), bench.path("moved"));
    String terminal = run(program).err();
    assertThat(bench.table("out/exceptions.csv"))
        .allSatisfy(row -> assertThat(row.get("uncertain")).contains("post.c", "--source-path"))
        .extracting(row -> row.get("member"))
        .containsOnly("box->letter", "box->full");
    assertThat(terminal)
        .contains("uncertain: ", "box->letter (heap block from post.c:11)")
        .doesNotContain("hand-made");
    for (String report :
        List.of(
            terminal,
            bench.read("out/report.html"),
            bench.read("out/report.json"),
            bench.read("out/report.sarif"))) {
      assertThat(report).contains("uncertain", "post.c was not found", "--source-path");
    }

    assertThat(run(program, "--source-path", "moved").err()).doesNotContain("was not found");
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
    run(program, "--source-map", bench.path("src") + "=moved");
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
  }

  @Test
  void aHandOverInCodeWithoutSourceCastsDoubtOnCodeWithIt() throws Exception {
    bench.write(
        "flag.c",
        """
        void raise_flag(int *flag) { __atomic_store_n(flag, 1, __ATOMIC_RELEASE); }
        int is_raised(int *flag) { return __atomic_load_n(flag, __ATOMIC_ACQUIRE); }
        """);
    String caller =
        "void raise_flag(int *); int is_raised(int *);\n"
            + HAND_OVER
                .replace(
                    "__atomic_store_n(&box->full, 1, __ATOMIC_RELEASE)", "raise_flag(&box->full)")
                .replace("__atomic_load_n(&box->full, __ATOMIC_ACQUIRE)", "is_raised(&box->full)");
    Path program = bench.build("post.c", caller, "flag.c");
    Files.delete(bench.path("flag.c"));
    run(program);
    List<Map<String, String>> rows = bench.table("out/exceptions.csv");
    assertThat(rows).anyMatch(row -> row.get("member").equals("box->letter"));
    assertThat(rows).allSatisfy(row -> assertThat(row.get("uncertain")).contains("flag.c"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--dwarf-5"})
  void aSupplementaryFileIsReadOrElseMissed(String form) throws Exception {
    String typed =
        HAND_OVER
            .replace("int full", "_Atomic int full")
            .replace(
                "__atomic_store_n(&box->full, 1, __ATOMIC_RELEASE)",
                "box->full = 1, box->letter = 8")
            .replace("__atomic_load_n(&box->full, __ATOMIC_ACQUIRE)", "box->full")
            .replace("got != 7", "got < 7");
    Path program = bench.build("post.c", typed);
    Files.copy(program, bench.path("twin"));
    bench
        .run("dwz", form, "-m", "common", "-M", "/elsewhere/common", program, "twin")
        .expectSuccess();

    assertThat(run(program).err()).doesNotContain("uncertain", "supplementary");
    assertThat(bench.table("out/exceptions.csv"))
        .extracting(row -> row.get("member"))
        .containsOnly("box->letter");

    Files.delete(bench.path("common"));
    assertThat(run(program).err()).contains("uncertain", "supplementary file, which is missing");
  }

  @Test
  void aDecoderThatDoesNotLoadIsNamed() throws Exception {
    Path program = bench.build("post.c", HAND_OVER);
    bench.run(Workbench.ROOT.resolve("packaging/stage"), "copy").expectSuccess();
    Files.writeString(bench.path("copy/lib/faultline/libexec/libfaultline-decoder.so"), "");
    String terminal =
        bench
            .run("copy/bin/faultline", "run", "--scheme", "hb", "--out", "out", "--", program)
            .expectSuccess()
            .err();
    assertThat(terminal).contains("Capstone", "faultline doctor");
    assertThat(bench.table("out/exceptions.csv"))
        .isNotEmpty()
        .allSatisfy(row -> assertThat(row.get("uncertain")).contains("Capstone"));
  }

  @Test
  void theRecorderHooksAStaticProgramThroughItsDebugLink() {
    Path source = Workbench.ROOT.resolve("sample-traces/verdicts/ok-mutex.c");
    Path program = bench.build(source, "-static", "-Wl,--build-id=none");
    bench.run("objcopy", "--only-keep-debug", program, "symbols").expectSuccess();
    bench.run("objcopy", "--strip-all", "--add-gnu-debuglink=symbols", program).expectSuccess();
    assertThat(run(program).err()).doesNotContain("no debug information");
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
  }

  @Test
  void aWrongSourceOptionIsRefusedBeforeTheProgramRuns() {
    assertThat(bench.faultline("run", "--source-path", "nowhere", "--", "touch", "ran").err())
        .contains("nowhere is not a folder");
    assertThat(bench.faultline("run", "--source-map", "/build", "--", "touch", "ran").err())
        .contains("OLD=NEW");
    assertThat(bench.path("ran")).doesNotExist();
  }

  private Workbench.Result run(Path program, String... options) {
    return bench
        .faultline("run", "--scheme", "hb", "--out", "out", List.of(options), "--", program)
        .expectSuccess();
  }
}
