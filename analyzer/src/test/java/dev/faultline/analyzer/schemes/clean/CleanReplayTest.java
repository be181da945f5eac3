package dev.faultline.analyzer.schemes.clean;

import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.SettingException;
import org.junit.jupiter.api.Test;

class CleanReplayTest {
  @Test
  void slowdownIsAgainstTheSameMachineWithoutDetection() {
    SchemeResult result =
        Replays.of(
                """
                T0|w(0x1000,8)
                T0|insns(50)
                T0|r(0x1000,8)
                T0|w(0x1008,8)
                T0|exit()
                """)
            .run("clean");
    int baseline = 120 + 50 + 1 + 1;
    int clean = (120 + 1) + 50 + 1 + (1 + 1) + 100;
    assertThat(metric(result, "baseline_cycles")).isEqualTo(baseline);
    assertThat(metric(result, "cycles")).isEqualTo(clean);
    assertThat(metric(result, "shared_access_rate")).isCloseTo(3000.0 / baseline, within(1e-9));
    assertThat(metric(result, "slowdown"))
        .isCloseTo(100.0 * (clean - baseline) / baseline, within(1e-9));
    assertThat(result.traffic())
        .extracting(Traffic::messageClass, Traffic::bytes, Traffic::baselineBytes)
        .contains(tuple("request", 16L, 8L), tuple("data", 144L, 72L));
  }

  @Test
  void latencyDecidesWhetherARaceIsRawOrWar() {
    Replays replays = Replays.litmus("clean-raw-or-war.trace").set("slice", 1);
    assertThat(replays.run("clean").findings())
        .extracting(f -> f.kind().name(), f -> f.access().thread(), f -> f.other().thread())
        .containsExactly(tuple("RAW", 0, 1));
    assertThat(replays.set("clean.memory-latency", 10).run("clean").findings()).isEmpty();
  }

  @Test
  void rolloverWorksOnSharedCores() {
    SchemeResult result =
        Replays.of(RandomTraces.raceFree(1, 5, 2000))
            .set("cores", 2)
            .set("clean.clock-bits", 4)
            .run("clean");
    assertThat(metric(result, "rollovers")).isGreaterThan(3);
    assertThat(result.findings()).isEmpty();
  }

  @Test
  void joinedThreadsNeedOneIdBetweenThem() {
    StringBuilder trace = new StringBuilder();
    for (int n = 1; n <= 1000; n++) {
      trace.append("T0|fork(T%d)\nT%<d|w(x)\nT0|join(T%<d)\n".formatted(n));
    }
    SchemeResult result = Replays.of(trace.toString()).run("clean");
    assertThat(metric(result, "thread_ids")).isEqualTo(2);
    assertThat(result.findings()).isEmpty();
  }

  @Test
  void tooManyLiveThreadsNameASettingThatWorks() {
    StringBuilder trace = new StringBuilder();
    for (int n = 1; n <= 256; n++) {
      trace.append("T0|fork(T%d)\nT%<d|r(x)\n".formatted(n));
    }
    Replays replays = Replays.of(trace.toString());
    assertThatThrownBy(() -> replays.run("clean"))
        .isInstanceOf(SettingException.class)
        .hasMessageContainingAll(
            "more than 256 threads", "--set clean.thread-bits=12 --set clean.clock-bits=19");
    replays.set("clean.thread-bits", 12).set("clean.clock-bits", 19);
    assertThat(metric(replays.run("clean"), "thread_ids")).isEqualTo(257);
  }

  /** Table 1's wider clock. The ninth thread's id sets the highest bit of its epochs. */
  @Test
  void nineThreadsFitBesideAClockOf28Bits() {
    StringBuilder trace = new StringBuilder();
    for (int n = 1; n <= 8; n++) {
      trace.append("T0|fork(T%d)\nT%<d|w(own%<d)\n".formatted(n));
    }
    trace.append("T8|w(x)\nT8|rel(m)\nT8|w(y)\nT1|acq(m)\nT1|r(x)\nT1|r(y)\n");
    SchemeResult result =
        Replays.of(trace.toString())
            .recorded()
            .set("clean.clock-bits", 28)
            .set("clean.thread-bits", 4)
            .run("clean");
    assertThat(result.findings())
        .extracting(f -> f.variable().name(), f -> f.other().thread())
        .containsExactly(tuple("y", 8));
    assertThat(result.caveats()).anyMatch(caveat -> caveat.contains("fill the epoch"));
  }
}
