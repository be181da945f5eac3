package dev.faultline.analyzer.schemes.vulcan;

import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.schemes.core.RelaxedTraces;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.schemes.vulcan.Vulcan;
import dev.faultline.models.schemes.vulcan.VulcanType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class VulcanTwinTest {
  private static final int TRACES = Integer.getInteger("traces", 600);

  @Test
  void raisesIfAndOnlyIfThePerformedOrderHasATwoCoreCycle() {
    int raising = 0;
    int missing = 0;
    for (int seed = 0; seed < TRACES; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      int threads = 2 + random.nextInt(4);
      int events = 10 << random.nextInt(7);
      String trace =
          seed % 4 == 0
              ? RandomTraces.racy(seed, threads, events)
              : RelaxedTraces.unfenced(random, threads, events);
      String model = List.of("rc", "rc", "rc", "pc", "pc", "sc").get(random.nextInt(6));
      List<PlainCycles> twins = new ArrayList<>();
      SchemeResult result =
          RelaxedTraces.onRandomCore(trace, "vulcan", random)
              .set("vulcan.model", model)
              .set("vulcan.scvq", 4096)
              .set("vulcan.exact-cycles", true)
              .set("vulcan.filter-bytes", 1 << random.nextInt(8))
              .set("vulcan.v-state-lines", 1 << random.nextInt(9))
              .set("vulcan.v-state-discard", random.nextInt(4) == 0 ? "eager" : "lazy")
              .run(
                  RelaxedTraces.observed(
                      new VulcanType(),
                      (settings, host) -> {
                        twins.add(new PlainCycles());
                        return new Vulcan(settings, host, twins.get(twins.size() - 1));
                      }));
      PlainCycles twin = twins.get(0);
      boolean raised = metric(result, "violations") > 0;
      assertThat(raised).as("seed %d", seed).isEqualTo(!twin.closingTwoCores.isEmpty());
      assertThat(metric(result, "exact_violations"))
          .as("exact, seed %d", seed)
          .isEqualTo(twin.closingAny.size());
      assertThat(metric(result, "missed_violations"))
          .as("only longer cycles are missed, seed %d", seed)
          .isLessThanOrEqualTo(twin.closingAny.size() - twin.closingTwoCores.size());
      if (model.equals("sc")) {
        assertThat(twin.closingAny).as("sc, seed %d", seed).isEmpty();
      }
      raising += raised ? 1 : 0;
      missing += metric(result, "missed_violations") > 0 ? 1 : 0;
    }
    assertThat(raising).isBetween(TRACES / 10, TRACES * 9 / 10);
    assertThat(missing).isPositive();
  }

  /** With an observer, each access takes the general path. */
  @Test
  void runsOfSilentHitsOnInOrderCoresCountAsSingleAccessesDo() {
    for (int seed = 0; seed < 20; seed++) {
      Replays replays =
          Replays.of(RandomTraces.racy(seed, 4, 400))
              .set("vulcan.rob", 1)
              .set("vulcan.issue-width", 1);
      SchemeResult inRuns = replays.run("vulcan");
      SchemeResult singly =
          replays.run(
              RelaxedTraces.observed(
                  new VulcanType(), (settings, host) -> new Vulcan(settings, host, access -> {})));

      assertThat(inRuns.metrics()).isEqualTo(singly.metrics());
      assertThat(inRuns.traffic()).isEqualTo(singly.traffic());
    }
  }
}
