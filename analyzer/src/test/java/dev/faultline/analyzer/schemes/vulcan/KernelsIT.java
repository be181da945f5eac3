package dev.faultline.analyzer.schemes.vulcan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Traces the programs in sample-traces/consistency. */
class KernelsIT {
  private static final Path KERNELS = Workbench.ROOT.resolve("sample-traces/consistency");

  private final Workbench bench;

  KernelsIT(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "dekker.c, pc, 10, wants",
    "double-checked-locking.c, rc, 10, value",
    "lazy-table.c, rc, 20, cubes",
    "peterson.c, pc, 10, wants"
  })
  void raisesWithoutFences(String kernel, String model, int runs, String variable) {
    String said = run(kernel, "-UFENCED", "vulcan", model, runs);
    assertThat(rows("vulcan"))
        .allMatch(row -> row.get("file").endsWith(kernel) && row.get("kind").equals("SCV"))
        .anyMatch(row -> row.get("variable").startsWith(variable));
    assertThat(said).doesNotContain("overflowed");
    if (kernel.equals("peterson.c")) {
      assertThat(said).doesNotContain("hand-made flag");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "dekker.c, rc, 10",
    "double-checked-locking.c, rc, 10",
    "lazy-table.c, rc, 50",
    "mailbox.c, rc, 50",
    "peterson.c, pc, 50"
  })
  void isSilentWithFences(String kernel, String model, int runs) {
    run(kernel, "-DFENCED", "vulcan", model, runs);
    assertThat(rows("vulcan")).isEmpty();
  }

  @Test
  void readPassesASpinWaitAndOnlyTheReaderIsToldToFence() {
    String said = run("mailbox.c", "-DWRITER_FENCED", "vulcan,drfx", "rc", 5);
    assertThat(rows("vulcan")).isNotEmpty();
    assertThat(said)
        .contains("thread 1's first access in the cycle", "thread 0's second access in the cycle")
        .containsPattern("A fence between the read at mailbox.c:18 and the read at \\S+ would")
        .doesNotContain("between the write");
  }

  @Test
  void drfxNeverGoesOnFromAFlagThatItSawClear() {
    run("lazy-table.c", "-DFENCED", "drfx", "rc", 10);
    assertThat(rows("drfx")).noneMatch(row -> row.get("variable").startsWith("cubes"));
  }

  @ParameterizedTest
  @CsvSource({"relaxed, relaxed, true", "release, relaxed, true", "release, acquire, false"})
  void memoryOrdersRestrainTheWeakMachine(String store, String load, boolean raises) {
    String source =
        bench
            .read(KERNELS.resolve("mailbox.c").toString())
            .replace("\"fence.h\"", "<stdatomic.h>")
            .replaceAll("\\w*FENCE\\(\\)", "__asm__ volatile(\"\")")
            .replace("volatile int", "atomic_int")
            .replace(
                "boxes[i].posted = 1",
                "atomic_store_explicit(&boxes[i].posted, 1, memory_order_" + store + ")")
            .replace(
                "!boxes[i].posted",
                "!atomic_load_explicit(&boxes[i].posted, memory_order_" + load + ")");
    Path program = bench.build("orders.c", source, "-O2");
    bench
        .faultline("run", "--scheme", "vulcan", "--runs", 3, "--out", "report", "--", program)
        .expectSuccess();
    assertThat(!rows("vulcan").isEmpty()).isEqualTo(raises);
  }

  @Test
  void drfxCanTakeAVolatileFlagAsSynchronisation() {
    Path program = bench.build(KERNELS.resolve("mailbox.c"), "-O2");
    bench.faultline("record", "-o", "trace", "--", program).expectSuccess();
    for (boolean synchronises : List.of(false, true)) {
      List<String> options = List.of("--scheme", "drfx", "--set", "drfx.volatile=" + synchronises);
      bench.faultline("analyze", "trace", options, "--out", "report").expectSuccess();
      assertThat(rows("drfx").isEmpty()).isEqualTo(synchronises);
    }
  }

  @Test
  void coreRefusesToRunWithoutItsDecoder() {
    Path trace = Workbench.ROOT.resolve("sample-traces/recorded/lost-update-v1.trace");
    Workbench.Result result =
        bench
            .withVariable("FAULTLINE_JAVA_OPTS", "-Dfaultline.libexec=/absent")
            .faultline("analyze", trace, "--scheme", "vulcan");
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains("needs Capstone");
  }

  /** Gives what the terminal shows. */
  private String run(String kernel, String flag, String schemes, String model, int runs) {
    Path program = bench.build(KERNELS.resolve(kernel), "-O2", flag);
    List<Object> options = List.of("--set", "vulcan.model=" + model, "--runs", runs);
    Workbench.Result result =
        bench.faultline("run", "--scheme", schemes, options, "--out", "report", "--", program);
    return result.expectSuccess().out() + result.err();
  }

  private List<Map<String, String>> rows(String scheme) {
    return bench.table("report/exceptions.csv").stream()
        .filter(row -> row.get("scheme").equals(scheme))
        .toList();
  }
}
