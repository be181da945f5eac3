package dev.faultline.analyzer.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordedCostsIT {
  private static final double MEGABYTE = 1 << 20;
  private static final String PROGRAM =
      """
      #include <pthread.h>
      #include <stdlib.h>
      void *volatile block;
      _Atomic int count;
      volatile int data;
      void *work(void *arg) {
        for (int i = 0; i < 500; i++) { data = i; count++; }
        return arg;
      }
      int main(void) {
        for (int i = 0; i < 3; i++) { block = malloc(200 << 20); free(block); }
        pthread_attr_t small;
        pthread_attr_init(&small);
        pthread_attr_setstacksize(&small, 1 << 20);
        pthread_t thread;
        pthread_create(&thread, &small, work, 0);
        pthread_join(thread, 0);
        return data - 499;
      }
      """;

  @Test
  void theFootprintIsThePeakAndThePapersRegionsPassAtomics(@TempDir Path folder) {
    Workbench bench = new Workbench(folder);
    bench.faultline("record", "-o", "t", "--", bench.build("p.c", PROGRAM)).expectSuccess();
    try (Trace trace = TraceStore.open(bench.path("t"))) {
      SchemeResult usual = Replays.of(trace).run("ce");
      assertThat(Replays.metric(usual, "footprint_bytes") / MEGABYTE).isBetween(200.0, 300.0);
      assertThat(Replays.metric(usual, "touched_bytes") / MEGABYTE).isLessThan(1);
      assertThat(Replays.metric(usual, "regions")).isGreaterThan(500);

      SchemeResult papers = Replays.of(trace).set("ce.pthread-regions", true).run("ce");
      assertThat(Replays.metric(papers, "regions")).isBetween(3.0, 10.0);
      assertThat(papers.findings()).isEmpty();
    }
  }
}
