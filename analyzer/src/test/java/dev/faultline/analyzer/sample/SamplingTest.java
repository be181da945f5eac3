package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.Replays.messages;
import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Deadline;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.Metric.Basis;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.SettingException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SamplingTest {
  private static final String[] TIMED = {
    "ce", "ce-plus", "arc", "drfx", "vulcan", "clean", "avalon-p"
  };

  /** Caches so small that short traces overflow every level. */
  private static Replays onSmallMachine(String trace) {
    return Replays.of(trace)
        .set("machine.l1-kb", 2)
        .set("machine.l2-kb", 8)
        .set("machine.shared-kb", 128);
  }

  private static Replays sampled(Replays replays, int piece, int samples) {
    return replays.set("sample", "auto").set("sample.piece", piece).set("sample.count", samples);
  }

  /** In each round, each of four threads writes its own lines, and then reads its neighbour's. */
  private static String exchanges(int rounds, int lines) {
    StringBuilder text = new StringBuilder();
    for (int phase = 0; phase < 2 * rounds; phase++) {
      for (int thread = 0; thread < 4; thread++) {
        int owner = (thread + phase % 2) % 4;
        for (int word = 0; word < 2 * lines; word++) {
          text.append('T').append(thread).append(phase % 2 == 0 ? "|w(" : "|r(");
          text.append((owner << 20) + 32 * word).append(",8)|").append(phase % 2 + 1).append('\n');
        }
        text.append("T%d|post(phase%d)\n".formatted(thread, phase));
      }
      for (int thread = 0; thread < 4; thread++) {
        text.append("T%d|wait(phase%d)\n".formatted(thread, phase));
      }
    }
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void thePiecesOfARunHoldEachAccessOnceAndInventNoException(int cores) {
    for (int seed = 0; seed < 6; seed++) {
      Replays replays =
          Replays.of(RandomTraces.raceFree(seed, 2 + seed, 500))
              .set("cores", cores)
              .set("quantum", 40);
      replays.set("clean.shared-kb", 64);
      String[] schemes = {"ce", "ce-plus", "arc", "drfx", "vulcan", "clean", "valor", "fastrcd-a"};
      List<SchemeResult> exact = replays.analyze(schemes).schemes();
      Analysis pieces = sampled(replays, 20 + 9 * seed, 1000).analyze(schemes);

      assertThat(pieces.coverage().samples()).isGreaterThan(3);
      assertThat(pieces.coverage().share()).isCloseTo(1, within(1e-9));
      assertThat(pieces.raisedAnything()).isFalse();
      for (int i = 0; i < schemes.length; i++) {
        String count = i < 6 ? "accesses" : "writes";
        assertThat(metric(pieces.schemes().get(i), count))
            .as("%s, seed %d", schemes[i], seed)
            .isEqualTo(metric(exact.get(i), count));
      }
      assertThat(metric(pieces.schemes().get(7), "waits")).isZero();
    }
  }

  @Test
  void samplesRaiseOnlyOnRacesAndTheDetectorsStillFindThemAll() {
    for (int seed = 0; seed < 4; seed++) {
      Replays replays = onSmallMachine(RandomTraces.racy(seed, 4, 400));
      Set<Set<Integer>> races = linesOf(replays.check().schemes().get(0));
      Analysis analysis = sampled(replays, 20, 6).analyze("wcp", "ce", "clean", "avalon-p");

      assertThat(linesOf(analysis.schemes().get(0))).isEqualTo(races);
      assertThat(linesOf(analysis.schemes().get(1)))
          .isNotEmpty()
          .allMatch(lines -> !lines.contains(0));
      assertThat(named(analysis.schemes().get(1), "exceptions").basis())
          .isEqualTo(Basis.NOT_ESTIMATED);
      assertThat(analysis.caveats())
          .anyMatch(text -> text.contains("of ce, clean, avalon-p come from the samples only"));
    }
  }

  /** The data fits in a core's L2, in the shared cache, and in neither. */
  @ParameterizedTest
  @CsvSource({"60, 64", "12, 400", "12, 1024"})
  void estimatesLieNearTheExactValuesAndMostlyWithinTheirIntervals(int rounds, int lines) {
    Replays replays = onSmallMachine(exchanges(rounds, lines));
    List<SchemeResult> exact = replays.analyze(TIMED).schemes();
    Analysis analysis = sampled(replays, 16 * lines, 6).analyze(TIMED);

    assertThat(analysis.coverage().share()).isLessThan(0.55);
    int held = 0;
    for (int i = 0; i < TIMED.length; i++) {
      SchemeResult estimated = analysis.schemes().get(i);
      double traffic = exact.get(i).traffic().stream().mapToDouble(Traffic::overheadPercent).sum();
      held += holds(named(estimated, Traffic.ESTIMATED_TOTAL), traffic, TIMED[i]) ? 1 : 0;
      for (String name : List.of("baseline_cycles", "slowdown", "l1_misses")) {
        held += holds(named(estimated, name), metric(exact.get(i), name), TIMED[i]) ? 1 : 0;
      }
    }
    assertThat(held).isGreaterThanOrEqualTo(4 * TIMED.length * 9 / 10);
  }

  @Test
  void peaksAreNotEstimatedAndFixedStorageIsExact() {
    List<SchemeResult> results =
        sampled(onSmallMachine(exchanges(8, 64)), 512, 6).analyze("clean", "drfx").schemes();

    assertThat(named(results.get(0), "metadata_footprint"))
        .extracting(Metric::basis, Metric::role)
        .containsExactly(Basis.NOT_ESTIMATED, Metric.Role.NONE);
    assertThat(named(results.get(1), "storage_bytes"))
        .extracting(Metric::basis, Metric::role)
        .containsExactly(Basis.EXACT, Metric.Role.STORAGE);
    assertThat(results.get(1).distributions()).isEmpty();
  }

  /** The first thread waits all the while, on the core of the last. */
  @Test
  void aThreadThatWaitsCausesNoContextSwitchInASample() {
    String loop = "T1|w(0x1000,8)\nT2|w(0x2000,8)\n".repeat(5000);
    Replays replays =
        onSmallMachine("T0|fork(T1)\nT0|fork(T2)\n" + loop + "T0|join(T2)\nT0|join(T1)\n")
            .set("cores", 2);
    long exact = messages(replays.run("ce"), "eviction_bits");

    SchemeResult estimated = sampled(replays, 250, 6).run("ce");

    assertThat(messages(estimated, "eviction_bits")).isEqualTo(exact);
    assertThat(metric(estimated, "ipc")).isBetween(0.8, 1.1);
  }

  /** Each thread is slow for a few pieces in turn, and all take equally long in the end. */
  @Test
  void threadsThatLagInTurnDoNotAddUp() {
    StringBuilder text = new StringBuilder();
    for (int step = 0; step < 12_000; step++) {
      for (int thread = 0; thread < 4; thread++) {
        boolean misses = step / 300 % 4 == thread;
        text.append(
            "T%d|r(%d,8)\n".formatted(thread, ((thread + 1L) << 24) + (misses ? 64 * step : 0)));
      }
    }
    Replays replays = onSmallMachine(text.toString());
    double exact = metric(replays.run("ce"), "baseline_cycles");

    assertThat(metric(sampled(replays, 600, 12).run("ce"), "baseline_cycles"))
        .isCloseTo(exact, within(exact / 5));
  }

  /** The early stores of single bytes leave no sign in the lines' last writes. */
  @ParameterizedTest
  @CsvSource({"T0|r(0x1000;64), 100", "T0|w(0x1000;64), 0"})
  void linesThatCleanHasExpandedStaySoInASample(String first, int expanded) {
    String loop = "T0|w(0x1000,8)\nT0|r(0x1008,8)\n".repeat(5000);
    Replays replays = onSmallMachine(first.replace(';', ',') + "\nT0|w(0x1001,1)\n" + loop);

    assertThat(metric(replays.run("clean"), "expanded_accesses")).isCloseTo(expanded, within(1.0));
    assertThat(metric(sampled(replays, 250, 6).run("clean"), "expanded_accesses"))
        .isCloseTo(expanded, within(1.0));
  }

  @Test
  void untimedSchemesMayBeReplayedWholeBesideTheSamples() {
    Replays replays = Replays.of(RandomTraces.racy(1, 4, 400)).set("clean.shared-kb", 64);
    SchemeResult exact = replays.run("ce");

    Analysis analysis =
        sampled(replays, 20, 6).set("sample.untimed", "false").analyze("ce", "clean");

    assertThat(analysis.schemes().get(0)).isEqualTo(exact);
    assertThat(named(analysis.schemes().get(1), "slowdown").basis()).isEqualTo(Basis.ESTIMATED);
    assertThat(analysis.caveats())
        .anyMatch(text -> text.contains("of clean come from the samples only"));
  }

  /** Each context switch spills a region's bits, and takes Vulcan's V-states away. */
  @Test
  void threadsThatTakeTurnsOnCoresCostWhatTheyDoInTheWholeRun() {
    StringBuilder text = new StringBuilder();
    for (int thread = 0; thread < 4; thread++) {
      for (int step = 0; step < 24_000; step++) {
        text.append("T%d|r(%d,8)\n".formatted(thread, ((thread + 1) << 20) + 8 * (step % 48)));
      }
    }
    Replays replays = onSmallMachine(text.toString()).set("cores", 2).set("quantum", 5000);
    List<SchemeResult> exact = replays.analyze("ce", "vulcan").schemes();

    List<SchemeResult> estimated = sampled(replays, 2400, 12).analyze("ce", "vulcan").schemes();

    assertNear(
        messages(estimated.get(0), "eviction_bits"), messages(exact.get(0), "eviction_bits"));
    assertNear(metric(estimated.get(0), "slowdown"), metric(exact.get(0), "slowdown"));
    assertNear(messages(estimated.get(1), "extra"), messages(exact.get(1), "extra"));
  }

  /** A line is read, then written in parts, and then read again long before it is evicted. */
  @Test
  void aSampleKnowsWhichLinesAreDirtyAndWhichBytesMayBeWritten() {
    StringBuilder text = new StringBuilder();
    for (int line = 200; line < 3000; line++) {
      text.append("T0|r(%d,8)\n".formatted(64 * line));
      for (int part = 0; part < 4; part++) {
        text.append("T0|w(%d,8)\n".formatted(64 * (line - 20 * part) + 8 * part));
      }
      text.append("T0|r(%d,8)\nT0|r(%d,8)\n".formatted(64 * (line - 75), 64 * (line - 90)));
    }
    Replays replays = onSmallMachine(text.toString());
    SchemeResult exact = replays.run("vulcan");

    SchemeResult estimated = sampled(replays, 200, 12).run("vulcan");

    assertNear(messages(estimated, "write-back"), messages(exact, "write-back"));
    assertNear(messages(estimated, "extra"), messages(exact, "extra"));
  }

  @Test
  void theJobsChangeNothing() {
    Replays replays = sampled(onSmallMachine(exchanges(8, 64)), 512, 6);

    assertThat(replays.jobs(3).analyze(TIMED)).isEqualTo(replays.jobs(1).analyze(TIMED));
  }

  @Test
  void aShortRunIsReplayedWhole() {
    Replays replays = onSmallMachine(exchanges(2, 64));
    Analysis exact = replays.analyze("ce");
    Analysis asked = replays.set("sample", "auto").analyze("ce");

    assertThat(asked.schemes()).isEqualTo(exact.schemes());
    assertThat(asked.coverage()).isEqualTo(Coverage.WHOLE);
    assertThat(asked.caveats()).anyMatch(text -> text.contains("replayed whole"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Choosing samples", "Replaying samples"})
  void anInterruptionLeavesNoEstimate(String stage) {
    Deadline deadline = new Deadline(Duration.ZERO);
    Progress interrupter =
        (reached, done, total) -> {
          if (reached.equals(stage)) {
            deadline.interrupt();
          }
        };

    Analysis analysis =
        sampled(onSmallMachine(exchanges(8, 64)), 512, 6)
            .control(new Control(interrupter, Timings.OFF, deadline))
            .analyze("ce");

    assertThat(analysis.schemes().get(0).metrics())
        .noneMatch(metric -> metric.name().equals("slowdown"));
    assertThat(analysis.caveats())
        .anyMatch(text -> text.contains("interrupted"))
        .noneMatch(text -> text.contains("estimated from"));
  }

  @Test
  void optionsThatNeedTheWholeRunAreRefused() {
    Supplier<Replays> auto = () -> Replays.of("T0|r(x)\nT0|r(x)").set("sample", "auto");

    assertThatThrownBy(() -> auto.get().stopAtFirst().run("ce"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("--stop-at-first");
    assertThatThrownBy(() -> auto.get().recorded().run("ce"))
        .hasMessageContaining("--schedule recorded");
    assertThatThrownBy(() -> auto.get().set("warmup", 1).run("ce"))
        .hasMessageContaining("--warmup");
  }

  /** Whether the interval holds the exact value. The estimate must be near it in any case. */
  private static boolean holds(Metric estimate, double exact, String scheme) {
    assertThat(estimate.basis()).isEqualTo(Basis.ESTIMATED);
    assertThat(estimate.value())
        .as("%s of %s", estimate.name(), scheme)
        .isCloseTo(exact, within(Math.max(2, Math.abs(exact) / 5)));
    return Math.abs(estimate.value() - exact) <= estimate.interval();
  }

  private static void assertNear(double estimate, double exact) {
    assertThat(exact).isPositive();
    assertThat(estimate).isCloseTo(exact, within(exact / 5));
  }

  private static Metric named(SchemeResult result, String name) {
    return result.metrics().stream()
        .filter(metric -> metric.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static Set<Set<Integer>> linesOf(SchemeResult result) {
    return result.findings().stream()
        .map(
            race ->
                Set.copyOf(
                    List.of(race.access().location().line(), race.other().location().line())))
        .collect(Collectors.toSet());
  }
}
