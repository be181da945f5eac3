package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.trace.store.TraceStore;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Eight threads with equal work must replay side by side, however they meet. */
class ThreadOrderIT {
  private static Studio studio;
  private static Path program;

  @BeforeAll
  static void build(@TempDir Path folder) {
    studio = new Studio(folder);
    program = studio.build("meetings.c", "-O2", "-fopenmp");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mutex",
        "spinlock",
        "rwlock",
        "semaphore",
        "condition",
        "counter",
        "swap",
        "ticket",
        "dynamic",
        "critical",
        "malloc",
        "peeking",
        "flag"
      })
  void threadsOverlapByDefault(String meeting) {
    studio.order = ThreadOrder.PARALLEL;
    Recorded run = studio.record(program, meeting);

    assertThat(run.out()).isEqualTo("2000\n");
    assertThat(run.outcome().warnings()).isEmpty();
    var results = run.analyze();
    assertThat(results.raisedAnything()).isFalse();
    assertThat(results.run().parallelism()).isBetween(6.0, 8.0);
  }

  @Test
  void aCoarseRecordingSaysWhatItIsGoodFor() {
    studio.order = ThreadOrder.COARSE;
    Recorded run = studio.record(program, "mutex");

    assertThat(run.out()).isEqualTo("2000\n");
    assertThat(run.outcome().warnings()).containsExactly(TraceStore.COARSE_ORDER_CAVEAT);
    assertThat(run.analyze().run().parallelism()).isLessThan(6.0);
  }
}
