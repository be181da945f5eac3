package dev.faultline.analyzer.schemes.core;

import static dev.faultline.analyzer.Replays.messages;
import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Schemes;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.timing.TimedMachine;
import dev.faultline.models.timing.TimedWatcherType;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The public timing API, as a plug-in uses it. */
class TimedWatcherTest {

  private static TimedWatcherType type(Function<TimedMachine, Watcher> model) {
    return new TimedWatcherType() {
      @Override
      public SchemeInfo info() {
        return new SchemeInfo("mine", "Mine", "", "", false, List.of());
      }

      @Override
      public Watcher watch(Settings settings, Host host, TimedMachine machine) {
        return model.apply(machine);
      }
    };
  }

  private static Watcher watcher(Runnable atAccess, Runnable atRegionEnd) {
    return new Watcher() {
      @Override
      public void access(ThreadView thread, AccessBatch batch, int from, int to) {
        atAccess.run();
      }

      @Override
      public void endRegion(ThreadView thread) {
        atRegionEnd.run();
      }

      @Override
      public void measure(Measurements out) {}
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 64})
  void oneWithoutCostsTakesTheTimeOfTheSharedBaseline(int rob) {
    List<SchemeResult> results =
        Replays.of(RandomTraces.racy(1, 3, 300))
            .set("machine.rob", rob)
            .analyze(
                List.of(
                    type(machine -> watcher(() -> {}, () -> {})),
                    Schemes.find("clean").orElseThrow()))
            .schemes();
    assertThat(metric(results.get(0), "cycles"))
        .isEqualTo(metric(results.get(1), "baseline_cycles"));
    assertThat(metric(results.get(0), "slowdown")).isZero();
  }

  /** All these lines fall in one set, of which the L1 holds one line and the L2 two. */
  @Test
  void itSeesHitsMissesAndMessages() {
    String trace =
        """
        T0|r(0,8)
        T0|r(0,8)
        T1|r(0,8)
        T1|w(0,8)
        T1|w(1024,8)
        T1|r(0,8)
        T1|r(2048,8)
        T1|r(3072,8)
        T0|r(1024,8)
        """;
    List<String> seen = new ArrayList<>();
    Replays replays = Replays.of(trace).recorded();
    replays
        .set("machine.l1-kb", 1)
        .set("machine.l1-ways", 1)
        .set("machine.l2-kb", 2)
        .set("machine.l2-ways", 2);
    replays.run(
        type(
            machine -> {
              machine.listen((message, core, line) -> seen.add(message + " " + core + " " + line));
              return watcher(() -> seen.add(machine.source().name()), () -> {});
            }));
    assertThat(seen)
        .containsExactly(
            "READ 0 0",
            "MEMORY",
            "L1",
            "DOWNGRADE 0 0",
            "READ 1 0",
            "OTHER_CORE",
            "INVALIDATION 0 0",
            "UPGRADE 1 0",
            "L1",
            "READ_EXCLUSIVE 1 1024",
            "MEMORY",
            "L2",
            "WRITE_BACK 1 1024",
            "READ 1 2048",
            "MEMORY",
            "WRITE_BACK 1 0",
            "READ 1 3072",
            "MEMORY",
            "READ 0 1024",
            "SHARED_CACHE");
  }

  @Test
  void itPaysForWhatItCharges() {
    SchemeResult result =
        Replays.of("T0|r(x)\n".repeat(10))
            .run(type(machine -> watcher(() -> machine.charge(3), () -> machine.charge(50))));
    assertThat(metric(result, "cycles") - metric(result, "baseline_cycles")).isEqualTo(10 * 3 + 50);
  }

  /** Each access sends 80 bytes, which take 10 cycles, and a hit takes only 2. */
  @Test
  void itsMessagesAreCountedAndQueue() {
    SchemeResult result =
        Replays.of("T0|r(x)\n".repeat(1000))
            .set("machine.bandwidth", 8)
            .run(
                type(
                    machine -> {
                      TimedMachine.Messages tags = machine.messages("tags", "");
                      TimedMachine.Messages ends = machine.messages("ends", "");
                      return watcher(() -> tags.send(72), () -> ends.broadcast(0));
                    }));
    assertThat(messages(result, "tags")).isEqualTo(1000);
    assertThat(messages(result, "ends")).isEqualTo(8);
    assertThat(metric(result, "cycles")).isCloseTo(10_000, withinPercentage(2));
  }
}
