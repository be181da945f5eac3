package dev.faultline.analyzer.schemes.clean;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.faultline.analyzer.Workbench;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the recorder and the L1 model together against an independent simulator. */
class CachegrindIT {
  /** Its misses depend on both size and ways: strides, a sort, and a walk of growing tables. */
  private static final String PROGRAM =
      """
      #include <stdlib.h>
      enum { N = 128, KEYS = 30000, TABLE = 1 << 15 };
      double a[N][N], b[N][N], c[N][N];
      int keys[KEYS];
      long table[TABLE];

      static int compare(const void *x, const void *y) {
        return *(const int *)x - *(const int *)y;
      }

      int main(void) {
        for (int i = 0; i < N / 4; i++)
          for (int j = 0; j < N; j++)
            for (int k = 0; k < N / 2; k++) c[i][j] += a[i][k] * b[k][j];
        for (int i = 0; i < KEYS; i++) keys[i] = rand() >> 8;
        qsort(keys, KEYS, sizeof *keys, compare);
        for (int size = 1024; size <= TABLE; size *= 2)
          for (int i = 0; i < 50000; i++) table[rand() % size] += i;
        return 0;
      }
      """;

  @Test
  void l1MissesAreWithinOnePercentOfCachegrinds(@TempDir Path folder) {
    Workbench bench = new Workbench(folder);
    Path program = bench.build("misses.c", PROGRAM);
    bench.faultline("record", "-o", "trace", "--", program).expectSuccess();
    for (int[] l1 : new int[][] {{64, 8, 64}, {16, 2, 32}}) {
      assertThat(modelled(bench, l1[0], l1[1], l1[2]))
          .as("%d KB, %d ways, %d-byte lines", l1[0], l1[1], l1[2])
          .isCloseTo(cachegrind(bench, program, l1[0], l1[1], l1[2]), withinPercentage(1));
    }
  }

  private static double modelled(Workbench bench, int kilobytes, int ways, int lineBytes) {
    String out = "out-" + kilobytes;
    List<String> geometry =
        List.of(
            "--set=clean.l1-kb=" + kilobytes,
            "--set=clean.l1-ways=" + ways,
            "--set=clean.line-bytes=" + lineBytes);
    bench
        .faultline("analyze", "trace", "--scheme", "clean", geometry, "--out", out)
        .expectSuccess();
    return bench.table(out + "/metrics.csv").stream()
        .filter(row -> row.get("metric").equals("baseline_l1_misses"))
        .mapToDouble(row -> Double.parseDouble(row.get("value")))
        .findFirst()
        .orElseThrow();
  }

  private static double cachegrind(
      Workbench bench, Path program, int kilobytes, int ways, int lineBytes) {
    String l1 = "--D1=" + kilobytes * 1024 + "," + ways + "," + lineBytes;
    List<String> tool = List.of("valgrind", "--tool=cachegrind", "--cache-sim=yes", l1);
    bench.run(tool, "--cachegrind-out-file=counts", program).expectSuccess();
    List<String> events = fields(bench.read("counts"), "events:");
    List<String> totals = fields(bench.read("counts"), "summary:");
    return Double.parseDouble(totals.get(events.indexOf("D1mr")))
        + Double.parseDouble(totals.get(events.indexOf("D1mw")));
  }

  private static List<String> fields(String text, String prefix) {
    String line = text.lines().filter(l -> l.startsWith(prefix)).findFirst().orElseThrow();
    return List.of(line.split(" +"));
  }
}
