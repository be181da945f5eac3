package dev.faultline.analyzer.schemes.avalon;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.schemes.avalon.RegionSchemes;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The time limit is no speed check. It turns a replay that never ends into a failure. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("thorough")
class RegionPropertiesTest {
  private static final int SEEDS = Integer.getInteger("seeds", 300);
  private static final Pattern ACCESS =
      Pattern.compile("(T\\d+\\|)([rw])\\(0x(\\p{XDigit}+),(\\d+)\\)");

  @ParameterizedTest
  @MethodSource(Six.SOURCE)
  void aReplayWithoutExceptionsKeepsTheMemoryModel(SchemeType type) {
    boolean avalon = type.info().id().startsWith("avalon");
    int silent = 0;
    int withConflicts = 0;
    int notSerializable = 0;
    for (int seed = 0; seed < 3 * SEEDS; seed++) {
      String trace = varied(seed, 2 + seed % 3, 8 + seed % 24);
      Witness replay = witness(trace, seed, host -> type.create(Settings.DEFAULTS, host));
      if (replay.raised.isEmpty() && replay.measurements.value("recorded_order_deadlocks") == 0) {
        boolean serializable = replay.execution.isConflictSerializable();
        assertThat(replay.execution.isConflictRi()).as(trace).isTrue();
        assertThat(serializable || avalon).as(trace).isTrue();
        silent++;
        withConflicts += conflicts(replay) > 0 ? 1 : 0;
        notSerializable += serializable ? 0 : 1;
      }
    }
    assertThat(silent).isGreaterThan(50);
    assertThat(withConflicts > 50).isEqualTo(!(type instanceof WatcherType));
    assertThat(notSerializable > 0).isEqualTo(avalon);
  }

  @Test
  void theCheckersTellTheExecutionsOfFigure1Apart() {
    Execution skew = unguarded("avalon-figure-1a-write-skew.trace");
    assertThat(skew.isConflictRi()).isTrue();
    assertThat(skew.isConflictSerializable()).isFalse();
    Execution lostUpdate = unguarded("avalon-figure-1b-lost-update.trace");
    assertThat(lostUpdate.isConflictRi()).isFalse();
    assertThat(lostUpdate.isConflictSerializable()).isFalse();
    assertThat(unguarded("avalon-figure-1c-reordered.trace").isConflictRi()).isTrue();
    assertThat(unguarded("avalon-figure-1c-program-order.trace").isConflictRi()).isFalse();
    assertThat(unguarded("avalon-figure-2b-cycle.trace").isConflictRi()).isFalse();
    assertThat(unguarded("avalon-figure-2a-write-read.trace").isConflictSerializable()).isTrue();
  }

  @ParameterizedTest
  @MethodSource(Six.SOURCE)
  void nothingRaisesOnARaceFreeTrace(SchemeType type) {
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace = RandomTraces.raceFree(seed, 2 + seed % 5, 200);
      Witness replay = witness(trace, seed, host -> type.create(Settings.DEFAULTS, host));
      assertThat(replay.raised).as(trace).isEmpty();
      assertThat(conflicts(replay)).as(trace).isZero();
    }
  }

  @Test
  void fastRcdAndCeAgreeOnTheFirstException() {
    int racy = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace = varied(seed, 2 + seed % 4, 10 + seed % 60);
      List<SchemeResult> results =
          replays(trace, seed).stopAtFirst().analyze("ce", "fastrcd").schemes();
      List<String> ce = results.get(0).findings().stream().map(this::raisingAccess).toList();
      assertThat(results.get(1).findings()).as(trace).map(this::raisingAccess).isEqualTo(ce);
      racy += ce.size();
    }
    assertThat(racy).isBetween(SEEDS / 2, SEEDS - 1);
  }

  /** Dense races on few cores, with a clock that overflows at every other region. */
  @ParameterizedTest
  @MethodSource(Six.SOURCE)
  void everyReplayEndsAndMatchesThePapersAlgorithms(SchemeType type) {
    Settings narrow = Settings.DEFAULTS.with(RegionSchemes.CLOCK_BITS, 2);
    int exceptions = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace = varied(seed, 2 + seed % 6, 150);
      Settings settings = seed % 2 == 0 ? narrow : Settings.DEFAULTS;
      Witness fast = witness(trace, seed, host -> type.create(settings, host));
      Witness slow = witness(trace, seed, host -> new PaperScheme(type.info().id(), host));
      assertThat(fast.interleaving).as(trace).isEqualTo(slow.interleaving);
      assertThat(verdicts(fast)).as(trace).isEqualTo(verdicts(slow));
      assertThat(fast.interleaving.size())
          .isGreaterThanOrEqualTo((int) ACCESS.matcher(trace).results().count());
      assertThat(fast.raised).as(trace).allMatch(fast::isGenuine);
      exceptions += fast.raised.size();
    }
    assertThat(exceptions).isGreaterThan(SEEDS);
  }

  /**
   * What the twin can tell: eager exceptions in full, deadlocks, and bytes that fail validation.
   */
  private static List<Object> verdicts(Witness replay) {
    List<Object> verdicts = new ArrayList<>();
    Map<Integer, Integer> failedBytesByReader = new TreeMap<>();
    for (Witness.Raised at : replay.raised) {
      if (at.kind().endsWith("async")) {
        failedBytesByReader.merge(at.other(), at.size(), Integer::sum);
      } else if (at.kind().endsWith("deadlock")) {
        verdicts.add("deadlock");
      } else {
        verdicts.add(List.of(at.kind(), at.address(), at.thread(), at.site(), at.other()));
      }
    }
    verdicts.add(failedBytesByReader);
    return verdicts;
  }

  private String raisingAccess(Finding finding) {
    return finding.kind().name() + " " + finding.access().thread() + finding.access().location();
  }

  private static double conflicts(Witness replay) {
    return replay.measurements.value("write_write_conflicts")
        + replay.measurements.value("write_read_conflicts")
        + replay.measurements.value("read_write_conflicts");
  }

  /** FastRCD changes no interleaving, so this is the execution as the file has it. */
  private static Execution unguarded(String litmus) {
    Witness witness = new Witness(host -> RegionSchemes.FASTRCD.create(Settings.DEFAULTS, host));
    Replays.litmus(litmus).recorded().observe(witness::attach);
    return witness.execution;
  }

  private static Witness witness(String trace, int seed, Function<Host, Scheme> scheme) {
    Witness witness = new Witness(scheme);
    replays(trace, seed).observe(witness::attach);
    return witness;
  }

  private static Replays replays(String trace, int seed) {
    Replays replays = Replays.of(trace).seed(seed).set("slice", 1 + seed % 4);
    return switch (seed % 5) {
      case 0, 1 -> replays.recorded();
      case 2 -> replays.set("cores", 2);
      default -> replays;
    };
  }

  /**
   * A racy trace across a page boundary, with some wide, atomic and unchecked accesses and frees.
   */
  private static String varied(int seed, int threads, int events) {
    SplittableRandom random = new SplittableRandom(seed);
    return ACCESS
        .matcher(RandomTraces.racy(seed, threads, events))
        .replaceAll(
            access -> {
              String thread = access.group(1);
              String at = "(0x" + Long.toHexString(Long.parseLong(access.group(3), 16) - 11) + ",";
              String start = thread + access.group(2) + at;
              String size = access.group(4);
              return switch (random.nextInt(40)) {
                case 0 -> thread + "forget" + at + size + ")";
                case 1 -> thread + "forget(0x1000,4096)";
                case 2 -> start + (9 + random.nextInt(56)) + ")";
                case 3 -> thread + "sync()\n" + start + size + ",atomic)";
                case 4 -> start + size + ",unchecked)";
                default -> start + size + ")";
              };
            });
  }
}
