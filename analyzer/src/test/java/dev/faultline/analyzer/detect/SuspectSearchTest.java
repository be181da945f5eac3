package dev.faultline.analyzer.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import dev.faultline.models.schemes.hb.HappensBeforeType;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.text.TextTrace;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Checking only the suspect words changes no result, in a replay or in a check. */
class SuspectSearchTest {
  private static final int SEEDS = Integer.getInteger("faultline.seeds", 45);
  private static final String[][] SCHEMES = {{"wcp"}, {"hb"}, {"ce", "hb"}};

  static void assertSameWithoutFilter(Replays replay, String label, String... schemes) {
    Analysis fast = replay.set(ReplayOptions.FILTER, true).analyze(schemes);
    Analysis slow = replay.set(ReplayOptions.FILTER, false).analyze(schemes);
    if (!results(fast).equals(results(slow))) {
      assertThat(fast).as(label).usingRecursiveComparison().ignoringFields("run").isEqualTo(slow);
    }
    assertThat(fast.run().parallelism()).as(label).isEqualTo(slow.run().parallelism());
  }

  private static List<Object> results(Analysis analysis) {
    return List.of(analysis.schemes(), analysis.sharing(), analysis.caveats(), analysis.activity());
  }

  @Test
  void bothPathsAgreeOnTracesThatWorkInPhases() {
    for (int seed = 0; seed < SEEDS; seed++) {
      assertSameWithoutFilter(
          varied(Replays.of(PhasedTraces.generate(seed)), seed), "seed " + seed, SCHEMES[seed % 3]);
    }
  }

  @Test
  void bothPathsAgreeOnTracesThatAreAllContention() {
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace =
          seed % 2 == 0 ? RandomTraces.racy(seed, 4, 300) : RandomTraces.raceFree(seed, 4, 300);
      assertSameWithoutFilter(varied(Replays.of(trace), seed), "seed " + seed, SCHEMES[seed % 3]);
    }
  }

  @Test
  void bothPathsPredictTheSameRaces() {
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace = seed % 3 == 0 ? RandomTraces.racy(seed, 4, 300) : PhasedTraces.generate(seed);
      String[] schemes = seed % 2 == 0 ? new String[] {"wcp"} : new String[] {"ce", "hb", "wcp"};
      assertSameWithoutFilter(varied(Replays.of(trace), seed), "seed " + seed, schemes);
    }
  }

  @Test
  void schemesThatNeedEveryAccessAgreeBesideFilteredOnes() {
    for (int seed = 0; seed < SEEDS / 4; seed++) {
      Replays replay = varied(Replays.of(PhasedTraces.generate(seed)), seed);
      assertSameWithoutFilter(replay, "seed " + seed, "ce", "valor", "hb", "fastrcd", "vulcan");
    }
  }

  @Test
  void aCheckFindsWhatWcpFindsInTheRecordedOrder() {
    int racy = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      String trace = seed % 2 == 0 ? RandomTraces.racy(seed, 4, 300) : PhasedTraces.generate(seed);
      Replays replay = Replays.of(trace).recorded().jobs(1 + seed % 3);
      List<Finding> checked = replay.check().schemes().get(0).findings();
      assertThat(Replays.untimed(checked))
          .as("seed %d", seed)
          .isEqualTo(
              Replays.untimed(replay.set(ReplayOptions.FILTER, false).run("wcp").findings()));
      racy += checked.isEmpty() ? 0 : 1;
    }
    assertThat(racy).isGreaterThan(SEEDS / 3);
  }

  @Test
  void aRaceFreeTraceHasNoSuspects() {
    for (int seed = 0; seed < SEEDS; seed++) {
      ProcessTrace process =
          TextTrace.parse(RandomTraces.raceFree(seed, 4, 300)).processes().get(0);
      assertThat(
              SuspectSearch.in(
                      process,
                      new HappensBeforeType(),
                      name -> false,
                      SuspectSearch.Purpose.WALK,
                      Control.none())
                  .count())
          .as("seed %d", seed)
          .isZero();
    }
  }

  @Test
  void aLineThatOnlyALockOrdersReachesWcp() {
    String first = "T0|w(x)|1\n" + "T0|w(0x10000,8)\n".repeat(500) + "T0|acq(m)\nT0|rel(m)\n";
    String second = "T1|acq(m)\nT1|rel(m)\n" + "T1|w(0x20000,8)\n".repeat(500) + "T1|r(x)|2\n";
    assertThat(Replays.of(first + second).run("wcp").findings())
        .singleElement()
        .matches(finding -> finding.kind().predicted());
  }

  @Test
  void aConflictOnALineThatIsNotContendedStillOrdersTwoSections() {
    String first =
        "T2|w(x)\nT2|acq(n)\nT2|rel(n)\nT0|acq(m)\nT0|w(y)\n"
            + "T0|w(0x10000,8)\n".repeat(500)
            + "T0|post(b)\nT1|wait(b)\nT1|r(y)\nT0|acq(n)\nT0|rel(n)\nT0|rel(m)\nT1|acq(m)\n";
    assertThat(Replays.of(first + "T1|r(y)\nT1|r(x)\nT1|rel(m)").run("wcp").findings()).isEmpty();
    assertThat(Replays.of(first + "T1|r(x)\nT1|rel(m)").run("wcp").findings()).hasSize(1);
  }

  @Test
  void aWriteManyStretchesAgoStillMeetsItsRival() {
    String trace = "T0|fork(T1)\nT0|w(0x10000,8)|1\n" + manyStretchesAndALateReader();
    assertThat(Replays.of(trace).run("hb").findings()).isNotEmpty();
    assertSameWithoutFilter(Replays.of(trace), "folded uses", "ce", "hb");
  }

  /** A fork ends a stretch. T1 follows nothing that T0 does here. */
  private static String manyStretchesAndALateReader() {
    StringBuilder trace = new StringBuilder();
    for (int child = 2; child < 8; child++) {
      trace.append("T0|r(0x10000,8)\n".repeat(300) + "T0|fork(T" + child + ")\n");
    }
    return trace
        + "T1|w(0x20000,8)\n".repeat(300)
        + "T1|fork(T8)\n"
        + "T1|r(0x10000,8)|2\n".repeat(300);
  }

  private static Replays varied(Replays replay, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return (random.nextInt(4) == 0 ? replay.recorded() : replay)
        .seed(random.nextInt(3))
        .jobs(1 + random.nextInt(5))
        .set("slice", new int[] {1, 5, 64}[random.nextInt(3)])
        .set("ce.l1-kb", 1 << random.nextInt(3))
        .set("ce.l1-ways", 1 << random.nextInt(4))
        .set("ce.line-bytes", 16 << random.nextInt(3))
        .set("sharing.line", 8 << random.nextInt(4));
  }
}
