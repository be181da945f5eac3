package dev.faultline.analyzer.schemes.arc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.SchemeResult;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArcVerdictsTest {
  private static final String EVICT_T0 =
      IntStream.rangeClosed(1, 8)
          .mapToObj(way -> "T0|r(" + (0x1000 + way * 0x8000) + ",4)|9\n")
          .collect(Collectors.joining());

  @Test
  void aConflictRaisesOnlyIfItsRegionsDoNotSerialise() {
    String race = "T0|r(0x1000,4)|1\nT1|w(0x1000,4)|2\n";
    assertThat(raised(race + "T0|sync()\nT1|sync()")).as("the reader ends first").isEmpty();
    assertThat(raised(race + "T1|sync()\nT0|sync()")).containsExactly("RAW 1 after 2");
    assertThat(raised(race + EVICT_T0 + "T1|sync()\nT0|sync()")).containsExactly("WAR 2 after 1");
  }

  @Test
  void aWriteThatWasPublishedBeforeTheReadersRegionBeganStillRaises() {
    String trace =
        "T1|r(x)\nT0|w(0x1000,4)|1\n" + EVICT_T0 + "T1|sync()\nT1|r(0x1000,4)|2\nT1|sync()";
    assertThat(raised(trace + "\nT0|sync()")).containsExactly("RAW 2 after 1");
  }

  @Test
  void aThreadThatWaitedForALockSeesWhatWasPublishedMeanwhile() {
    assertThat(raised("T0|r(x)\nT0|sync()\nT1|w(x)\nT1|post(o)\nT0|wait(o)\nT0|r(x)")).isEmpty();
  }

  @Test
  void reusedMemoryRaisesNothing() {
    String end = "T1|sync()\nT0|sync()";
    assertThat(raised("T0|r(x)|1\nT1|w(x)|2\n" + end)).hasSize(1);
    assertThat(raised("T0|r(x)|1\nT0|forget(x)\nT1|w(x)|2\n" + end)).isEmpty();
  }

  @Test
  void neitherSuccessorOfCeRaisesWithoutARaceHoweverSmallTheMachine() {
    long exceptions = 0;
    for (int seed = 0; seed < 40; seed++) {
      for (String scheme : List.of("arc", "ce-plus")) {
        assertThat(onTinyMachine(RandomTraces.raceFree(seed, 4, 400), seed).run(scheme).findings())
            .isEmpty();
      }
      exceptions += onTinyMachine(RandomTraces.racy(seed, 4, 100), seed).run("arc").exceptions();
    }
    assertThat(exceptions).isPositive();
  }

  @Test
  void cePlusRaisesWhatCeDoes() {
    for (int seed = 0; seed < 10; seed++) {
      Replays replay = Replays.of(RandomTraces.racy(seed, 3, 200)).recorded();
      assertThat(described(replay.run("ce-plus")))
          .isNotEmpty()
          .isEqualTo(described(replay.run("ce")));
    }
  }

  /** Reads of a few KB come between the trace's own accesses, so that lines keep leaving. */
  private static Replays onTinyMachine(String trace, int seed) {
    StringBuilder crowded = new StringBuilder();
    Random random = new Random(seed);
    for (String line : trace.lines().toList()) {
      if (line.contains("(0x") && random.nextBoolean()) {
        crowded.append(line, 0, 2).append("|r(" + (0x10000 + 16 * random.nextInt(256)) + ",4)\n");
      }
      crowded.append(line).append('\n');
    }
    Replays replay = Replays.of(crowded.toString()).seed(seed).set("machine.line-bytes", 16);
    for (String cache : List.of("l1", "l2", "shared")) {
      replay.set("machine." + cache + "-kb", 1).set("machine." + cache + "-ways", 1);
    }
    return replay.set("arc.aim-entries", 4).set("cores", 2 + seed % 3).set("quantum", 300);
  }

  private static List<String> raised(String trace) {
    return described(Replays.of(trace).recorded().run("arc"));
  }

  private static List<String> described(SchemeResult result) {
    return result.findings().stream()
        .map(
            f ->
                f.kind().name()
                    + " "
                    + f.access().location().line()
                    + " after "
                    + f.other().location().line())
        .toList();
  }
}
