package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the recorder stands in for the kernel, a program sees what it would have seen. */
class KernelServicesIT {
  private static Studio studio;
  private static Path kernel;
  private static Path polling;

  @BeforeAll
  static void build(@TempDir Path folder) {
    studio = new Studio(folder);
    kernel = studio.build("kernel.c");
    polling = studio.build("polling.c", "-O2");
  }

  @BeforeEach
  void useDefaultOrder() {
    studio.order = ThreadOrder.PARALLEL;
  }

  @ParameterizedTest
  @CsvSource({
    "requeue, 0",
    "requeue_from_shared, 0",
    "wake_op, 0",
    "remap, 0",
    "cpu_timer, 0",
    "sigsys, 0",
    "exec_from_thread, 7",
    "exec_from_last_thread, 7"
  })
  void aServiceGivesWhatItGivesNatively(String service, int status) {
    Workbench.Result alone = studio.bench.run(kernel, service);
    Recorded run = studio.record(kernel, service);

    assertThat(alone.status()).isEqualTo(status);
    assertThat(run.outcome().exitStatus()).isEqualTo(status);
    assertThat(run.out()).isEqualTo(alone.out());
    assertThat(run.outcome().warnings()).isEmpty();
  }

  @Test
  void fourEqualThreadsEachHaveAQuarterOfTheProcessorTime() {
    assertThat(studio.record(kernel, "clocks").out().lines().map(Double::valueOf))
        .hasSize(12)
        .allSatisfy(share -> assertThat(share).isBetween(0.15, 0.35));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"mutex", "trylock", "rwlock", "spinlock", "semaphore", "swap", "watch", "yield"})
  void noThreadThatPollsUnderALockStarves(String lock) {
    assertThat(studio.record(polling, lock, 300).out()).isEqualTo("18 legs\n");
  }

  @Test
  void norDoesOneInADeterministicRecordingWhichStaysTheSame() {
    studio.order = ThreadOrder.DETERMINISTIC;
    Recorded first = studio.record(polling, "mutex", 300);
    Recorded second = studio.record(polling, "mutex", 300);

    assertThat(first.out()).isEqualTo("18 legs\n");
    assertThat(second.outcome().instructions()).isEqualTo(first.outcome().instructions());
  }
}
