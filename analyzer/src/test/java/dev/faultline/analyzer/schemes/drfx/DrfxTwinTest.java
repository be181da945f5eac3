package dev.faultline.analyzer.schemes.drfx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.schemes.core.RelaxedTraces;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.schemes.drfx.Drfx;
import dev.faultline.models.schemes.drfx.DrfxType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class DrfxTwinTest {
  private static final int TRACES = Integer.getInteger("traces", 500);

  private static Replays onRandomHardware(String trace, Random random) {
    int bound = 1 << random.nextInt(5);
    int threshold = 1 + random.nextInt(8);
    return RelaxedTraces.onRandomCore(trace, "drfx", random)
        .set("drfx.region-bound", bound)
        .set("drfx.coalescing-threshold", threshold)
        .set("drfx.region-buffer", bound + threshold + random.nextInt(16))
        .set("drfx.signature-buffer", 1 + random.nextInt(6))
        .set("drfx.signature-bits", 4 << random.nextInt(9))
        .set("drfx.signature-grain", 1 << random.nextInt(7))
        .set("drfx.idle-cycles", 1 << random.nextInt(10))
        .set("drfx.signatures", random.nextInt(5) > 0)
        .set("drfx.coalescing", random.nextInt(5) > 0)
        .set("drfx.out-of-order-execution", random.nextInt(5) > 0)
        .set("drfx.out-of-order-commit", random.nextInt(5) > 0);
  }

  @Test
  void exceptionsAreRacesAndSilentReplaysAreSerializable() {
    int raising = 0;
    int silentWithRace = 0;
    int unserializable = 0;
    for (int seed = 0; seed < TRACES; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      int threads = 2 + random.nextInt(3);
      int events = 10 << random.nextInt(5);
      String trace =
          seed % 2 == 0
              ? RandomTraces.racy(seed, threads, events)
              : RelaxedTraces.unfenced(random, threads, events).replace(",atomic", "");
      List<RegionGraph> graphs = new ArrayList<>();
      SchemeResult result =
          onRandomHardware(trace, random)
              .run(
                  RelaxedTraces.observed(
                      new DrfxType(),
                      (settings, host) -> {
                        graphs.add(new RegionGraph());
                        return new Drfx(settings, host, graphs.get(graphs.size() - 1));
                      }));
      boolean serializable = graphs.get(0).isSerializable();
      boolean racy = !Replays.of(trace).run("hb").findings().isEmpty();
      if (result.findings().isEmpty()) {
        assertThat(serializable).as("serializable, seed %d", seed).isTrue();
        silentWithRace += racy ? 1 : 0;
      } else {
        assertThat(racy).as("hb, seed %d", seed).isTrue();
        assertEveryExceptionIsARace(trace, result, seed);
        raising++;
      }
      unserializable += serializable ? 0 : 1;
    }
    assertThat(List.of(raising, silentWithRace, unserializable)).allMatch(n -> n > TRACES / 20);
  }

  @Test
  void smallSignaturesCostMoreAndRaiseNothing() {
    String trace = RandomTraces.raceFree(1, 4, 4000);
    Replays replays = Replays.of(trace).set("drfx.signature-grain", 4);
    SchemeResult large = replays.run("drfx");
    SchemeResult small = replays.set("drfx.signature-bits", 4).run("drfx");
    assertThat(large.findings()).isEmpty();
    assertThat(small.findings()).isEmpty();
    for (String cost : List.of("signature_false_positives", "stall_nack", "cycles")) {
      assertThat(Replays.metric(small, cost)).as(cost).isGreaterThan(Replays.metric(large, cost));
    }
  }

  private static void assertEveryExceptionIsARace(String trace, SchemeResult result, int seed) {
    List<PlainRaces> made = new ArrayList<>();
    Replays.of(trace)
        .observe(
            host -> {
              made.add(new PlainRaces(host));
              return made.get(made.size() - 1);
            });
    for (Finding finding : result.findings()) {
      int line = finding.access().location().line();
      int otherLine = finding.other().location().line();
      assertThat(made.get(0).race(line, otherLine))
          .as("lines %d and %d race, seed %d", line, otherLine, seed)
          .isTrue();
    }
  }
}
