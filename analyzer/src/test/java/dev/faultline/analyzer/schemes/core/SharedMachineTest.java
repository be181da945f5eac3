package dev.faultline.analyzer.schemes.core;

import static dev.faultline.analyzer.Replays.messages;
import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.analysis.MachineChoice;
import dev.faultline.models.Schemes;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.Settings;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@code --machine}, the timed schemes differ in nothing but their own hardware. */
class SharedMachineTest {
  private static final String[] TIMED = {
    "ce",
    "ce-plus",
    "arc",
    "drfx",
    "vulcan",
    "clean",
    "fastrcd-a",
    "valor-a",
    "avalon-p",
    "avalon-i"
  };

  private static Replays common(String trace) {
    return Replays.of(trace).set("machine.name", "common");
  }

  private static Replays withRob(String trace, int rob) {
    return common(trace).set("machine.rob", rob).set("machine.issue-width", rob == 1 ? 1 : 4);
  }

  /** Each of eight threads writes every word of some lines of its own, after it has read it. */
  private static String sweeps(int lines) {
    StringBuilder trace = new StringBuilder();
    for (int thread = 0; thread < 8; thread++) {
      for (int word = 0; word < 8 * lines; word++) {
        trace.append("T%d|r(%d,8)\nT%1$d|w(%2$d,8)\n".formatted(thread, (thread << 20) + 8 * word));
      }
    }
    return trace.toString();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 64})
  void allHaveOneBaselineAndEveryByteCrossesTheInterconnect(int rob) {
    for (int seed = 0; seed < 3; seed++) {
      Analysis analysis = withRob(RandomTraces.racy(seed, 4, 400), rob).seed(seed).analyze(TIMED);
      SchemeResult first = analysis.schemes().get(0);
      assertThat(metric(first, "baseline_cycles")).isPositive();
      assertThat(analysis.schemes())
          .hasSize(TIMED.length)
          .allSatisfy(
              result -> {
                assertThat(metric(result, "baseline_cycles"))
                    .isEqualTo(metric(first, "baseline_cycles"));
                assertThat(baselineBytes(result)).isPositive().isEqualTo(baselineBytes(first));
                assertThat(metric(result, "interconnect_bytes")).isEqualTo(bytes(result));
              });
    }
  }

  @Test
  void thatBaselineIsTheOnlyOneToReplay() {
    MachineChoice choice =
        MachineChoice.of(Schemes.all(), Settings.DEFAULTS.with(CommonMachine.NAME, "common"));
    assertThat(
            choice.schemes().stream()
                .flatMap(type -> type.baselines(choice.settings()).values().stream())
                .distinct())
        .hasSize(1);
  }

  /** Without a limit on bandwidth Vulcan costs no time, and no scheme waits without a race. */
  @ParameterizedTest
  @ValueSource(ints = {1, 64})
  void aSchemeThatCostsNothingTakesItsBaselinesTime(int rob) {
    Replays replays = withRob(RandomTraces.raceFree(1, 4, 400), rob).set("machine.bandwidth", 0);
    assertThat(replays.analyze("vulcan", "fastrcd-a", "avalon-p").schemes())
        .allSatisfy(result -> assertThat(metric(result, "slowdown")).isZero());
  }

  @Test
  void outOfOrderCoresOverlapMissesForEveryScheme() {
    List<SchemeResult> inOrder = withRob(sweeps(20), 1).analyze(TIMED).schemes();
    List<SchemeResult> outOfOrder =
        withRob(sweeps(20), 64).set("machine.store-buffer", 8).analyze(TIMED).schemes();
    for (int i = 0; i < TIMED.length; i++) {
      assertThat(metric(outOfOrder.get(i), "cycles"))
          .as(TIMED[i])
          .isLessThan(metric(inOrder.get(i), "cycles") * 0.8);
    }
  }

  @Test
  void halvingTheBandwidthSlowsASchemeWithMuchTrafficMoreThanOneWithLittle() {
    Replays replays = common(sweeps(100));
    List<SchemeResult> wide =
        replays.set("machine.bandwidth", 32).analyze("vulcan", "ce-plus").schemes();
    List<SchemeResult> narrow =
        replays.set("machine.bandwidth", 16).analyze("vulcan", "ce-plus").schemes();
    assertThat(bytes(wide.get(0))).isGreaterThan(4 * bytes(wide.get(1)));
    assertThat(metric(narrow.get(0), "cycles") / metric(wide.get(0), "cycles")).isGreaterThan(1.8);
    assertThat(metric(narrow.get(1), "cycles") / metric(wide.get(1), "cycles")).isBetween(1.0, 1.1);
  }

  /** No run is shorter than the time that its bytes need. */
  @Test
  void trafficCostsEverySchemeTime() {
    assertThat(common(sweeps(50)).set("machine.bandwidth", 1).analyze(TIMED).schemes())
        .allSatisfy(
            result -> assertThat(metric(result, "cycles") / bytes(result)).isBetween(0.95, 1.3));
  }

  /** One miss: Vulcan broadcasts it, DRFx its region's signatures, and CE the region's end. */
  @Test
  void everyBroadcastGetsAnAnswerFromEachOtherCore() {
    List<SchemeResult> results = common("T0|r(x)").analyze("vulcan", "drfx", "ce").schemes();
    assertThat(messages(results.get(0), "snoop")).isEqualTo(8);
    assertThat(messages(results.get(1), "signature") + messages(results.get(1), "check-ack"))
        .isEqualTo(8);
    assertThat(messages(results.get(2), "end_of_region")).isEqualTo(8);
  }

  /** These lines evict each other from the L1, and all stay in the L2. */
  @Test
  void vulcanKeepsVStatesForThePrivateL2AndPaysForThem() {
    StringBuilder sweep = new StringBuilder();
    for (int line = 0; line < 16; line++) {
      sweep.append("T0|r(%d,8)\n".formatted(4096 * line));
    }
    Replays replays = common(sweep.toString().repeat(3));
    SchemeResult result = replays.run("vulcan");
    assertThat(metric(result, "l1_misses")).isEqualTo(48);
    assertThat(messages(result, "extra")).isZero();
    assertThat(metric(result, "v_state_bytes")).isEqualTo(256 * 1024 * 2 / 8);
    assertThat(messages(replays.set("vulcan.v-state-lines", 256).run("vulcan"), "extra"))
        .isEqualTo(32);
  }

  @Test
  void cleanChargesPthreadCallsAndAThreadsEndButNoAtomics() {
    Replays replays = common("T0|rmw(x)\n".repeat(10) + "T0|acq(m)\nT0|rel(m)\n");
    double cycles = metric(replays.run("clean"), "cycles");
    assertThat(metric(replays.set("clean.sync-latency", 0).run("clean"), "cycles"))
        .isEqualTo(cycles - 3 * 100);
    assertThat(metric(replays.set("clean.atomic-latency", 7).run("clean"), "cycles"))
        .isEqualTo(cycles - 3 * 100 + 11 * 7);
  }

  @Test
  void aSchemeThatLeavesTheMachineIsPointedOut() {
    Replays replays = common("T0|r(x)");
    assertThat(replays.analyze("vulcan").caveats()).noneMatch(text -> text.contains("of its own"));
    assertThat(replays.set("vulcan.bus-bytes", 8).analyze("vulcan").caveats())
        .anyMatch(text -> text.contains("vulcan give it a baseline of its own"));
  }

  private static double bytes(SchemeResult result) {
    return result.traffic().stream().mapToDouble(Traffic::bytes).sum();
  }

  private static double baselineBytes(SchemeResult result) {
    return result.traffic().stream().mapToDouble(Traffic::baselineBytes).sum();
  }
}
