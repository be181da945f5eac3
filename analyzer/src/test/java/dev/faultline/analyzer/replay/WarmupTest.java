package dev.faultline.analyzer.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.SettingException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WarmupTest {
  private static final Set<String> SIZES =
      Set.of("bytes", "bytes/core", "threads", "ids", "variables");

  static List<String> schemes() {
    return SchemeCatalog.BUILT_IN.all().stream()
        .map(SchemeType::info)
        .map(info -> info.id())
        .toList();
  }

  /**
   * The two traces differ only in their warm-up, which ends in a long stretch without an access.
   */
  @ParameterizedTest
  @MethodSource("schemes")
  void whatHappensInTheWarmupLeavesNoCount(String scheme) {
    String tail =
        """
        T9|join(T0)
        T9|join(T1)
        T9|join(T2)
        T9|insns(100000)
        T9|acq(last)
        T9|rel(last)
        T9|insns(100000)
        T9|r(0x800000,8)
        T9|insns(1000)
        T9|w(0x800000,8)
        """;
    SchemeResult brief = warmedUp(RandomTraces.racy(1, 3, 200) + tail).run(scheme);
    SchemeResult lengthy = warmedUp(RandomTraces.racy(2, 3, 2000) + tail).run(scheme);

    assertThat(lengthy.findings()).isEmpty();
    assertThat(counts(lengthy)).isNotEmpty().isEqualTo(counts(brief));
    assertThat(lengthy.traffic().stream().map(Traffic::bytes))
        .isEqualTo(brief.traffic().stream().map(Traffic::bytes).toList());
  }

  @Test
  void itFillsTheCaches() {
    StringBuilder sweep = new StringBuilder();
    for (int line = 0; line < 100; line++) {
      sweep.append("T0|r(").append(0x10000 + 64 * line).append(",8)\n");
    }
    String twice = sweep.toString().repeat(2);
    for (String scheme : List.of("ce", "clean", "drfx", "vulcan", "arc")) {
      SchemeResult cold = Replays.of(twice).run(scheme);
      SchemeResult warm = Replays.of(twice).set("warmup", 101).run(scheme);

      assertThat(Replays.metric(cold, "l1_misses")).as(scheme).isGreaterThanOrEqualTo(100);
      assertThat(Replays.metric(warm, "l1_misses")).as(scheme).isZero();
    }
  }

  @Test
  void aRaceWithAnAccessOfTheWarmupCountsAndFalseSharingInItDoesNot() {
    String trace =
        "T0|fork(T1)\n"
            + "T0|w(0x1000,4)\nT1|w(0x1008,4)\n".repeat(20)
            + "T0|w(x)\nT1|insns(1000)\nT1|w(x)\n";
    Analysis whole = Replays.of(trace).recorded().analyze("hb");
    Analysis warm = Replays.of(trace).recorded().set("warmup", 500).analyze("hb");

    assertThat(whole.sharing()).anyMatch(line -> line.falseMisses() > 0);
    assertThat(warm.sharing()).noneMatch(line -> line.falseMisses() > 0);
    assertThat(warm.schemes().get(0).findings()).hasSize(1);
    assertThat(warm.caveats()).anyMatch(caveat -> caveat.contains("first 500 instructions"));
  }

  @Test
  void refusesToLeaveNothing() {
    assertThatThrownBy(() -> Replays.of("T0|r(x)\n").set("warmup", "1K").run("ce"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("1,000 instructions leaves nothing");
  }

  private static Replays warmedUp(String trace) {
    return Replays.of("T9|fork(T0)\n" + trace).set("warmup", "180K");
  }

  private static List<String> counts(SchemeResult result) {
    return result.metrics().stream()
        .filter(metric -> !SIZES.contains(metric.unit()) && !metric.name().endsWith("_overhead"))
        .map((Metric metric) -> metric.name() + " " + metric.value())
        .toList();
  }
}
