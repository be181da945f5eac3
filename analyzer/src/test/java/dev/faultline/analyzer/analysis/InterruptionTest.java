package dev.faultline.analyzer.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Deadline;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.result.Analysis;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An analysis that is interrupted at any stage gives what it has, and says so. */
class InterruptionTest {
  private static final String EARLY_RACE =
      "T0|fork(T1)\nT0|w(x)|1\nT1|w(x)|2\n"
          + "T0|acq(m)\nT0|w(y)\nT0|rel(m)\nT1|acq(m)\nT1|r(y)\nT1|rel(m)\n".repeat(10_000);

  @ParameterizedTest
  @ValueSource(strings = {"Surveying", "Planning", "Replaying"})
  void aReplayCoversTheStartOfTheRun(String stage) {
    Analysis analysis =
        Replays.of(EARLY_RACE)
            .set(ReplayOptions.FILTER, false)
            .control(interruptedIn(stage))
            .analyze("hb");

    assertThat(analysis.caveats()).anyMatch(caveat -> caveat.contains("was interrupted"));
    assertThat(Replays.metric(analysis.schemes().get(0), "checked_accesses")).isLessThan(20_000);
  }

  @Test
  @Timeout(120)
  void aLaneThatHasStoppedHoldsNoOtherUp() {
    for (int round = 0; round < 10; round++) {
      Analysis analysis =
          Replays.of(EARLY_RACE)
              .jobs(4)
              .control(interruptedIn("Replaying"))
              .analyze("ce", "hb", "valor");
      assertThat(analysis.caveats()).anyMatch(caveat -> caveat.contains("was interrupted"));
    }
  }

  @Test
  void aCheckKeepsTheRacesThatItHasNamed() {
    Analysis analysis = Replays.of(EARLY_RACE).control(interruptedIn("Naming races")).check();

    assertThat(analysis.caveats()).anyMatch(caveat -> caveat.contains("findings so far"));
    assertThat(analysis.schemes().get(0).findings()).hasSize(1);
  }

  @Test
  void aJobThatEndsInTimeHasNoCaveat() {
    Control control = new Control(Progress.NONE, Timings.OFF, new Deadline(Duration.ofDays(1)));
    control.deadline().interrupt();

    assertThat(Replays.of(EARLY_RACE).control(control).analyze("ce").caveats()).isEmpty();
  }

  /** At the stage's second report, with no time to spare. */
  private static Control interruptedIn(String stage) {
    Deadline deadline = new Deadline(Duration.ZERO);
    AtomicLong reports = new AtomicLong();
    Progress progress =
        (name, done, total) -> {
          if (name.equals(stage) && reports.incrementAndGet() == 2) {
            deadline.interrupt();
          }
        };
    return new Control(progress, Timings.OFF, deadline);
  }
}
