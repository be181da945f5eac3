package dev.faultline.analyzer.schemes.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.settings.SettingException;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither scheme on the out-of-order core raises without a race. */
class RaceFreeTest {
  @ParameterizedTest
  @ValueSource(strings = {"drfx", "vulcan"})
  void randomTracesAreSilent(String scheme) {
    for (int seed = 0; seed < 150; seed++) {
      String trace = RandomTraces.raceFree(seed, 2 + seed % 4, 600);
      SchemeResult result = RelaxedTraces.onRandomCore(trace, scheme, new Random(seed)).run(scheme);
      assertThat(result.findings()).as("seed %d", seed).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"drfx", "vulcan"})
  void reusedMemoryForgetsAccessesInFlight(String scheme) {
    String trace = "T0|w(x)\nT0|w(y)\n%sT1|w(y)\nT1|w(x)\n";
    assertThat(Replays.of(trace.formatted("")).recorded().runs(200).run(scheme).findings())
        .isNotEmpty();
    String reused = trace.formatted("T0|forget(x)\nT0|forget(y)\n");
    assertThat(Replays.of(reused).recorded().runs(200).run(scheme).findings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"drfx, atomic", "drfx, unchecked", "vulcan, unchecked"})
  void accessesThatAreNotDataDoNotConflict(String scheme, String flag) {
    String trace = "T0|w(x,F)\nT0|r(y,F)\nT1|w(y,F)\nT1|r(x,F)\n".replace("F", flag);
    assertThat(Replays.of(trace).runs(100).run(scheme).findings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"drfx", "vulcan"})
  void tooManyThreadsAreRefusedWithTheCure(String scheme) {
    StringBuilder trace = new StringBuilder();
    for (int thread = 0; thread <= Multicore.MAX_CORES; thread++) {
      trace.append("T").append(thread).append("|r(x)\n");
    }
    Replays replays =
        Replays.of(trace.toString()).set(scheme + ".l2-kb", 0).set(scheme + ".l1-kb", 1);
    assertThatThrownBy(() -> replays.run(scheme))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("--set cores=N");
    assertThat(Replays.metric(replays.set("cores", 4).run(scheme), "cores")).isEqualTo(4);
  }
}
