package dev.faultline.analyzer.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The filter changes no result, and drops what it is meant to. */
class FilterTest {
  private static final int SEEDS = Integer.getInteger("faultline.seeds", 45);
  private static final String[][] SCHEMES = {{"ce"}, {"hb"}, {"ce", "hb"}};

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
  void anAtomicAccessIsOfferedThoughNobodyContendsForIt() {
    assertThat(offered("T0|r(0x10000,8,atomic)\nT0|r(0x10008,8)\n".repeat(5))).isEqualTo(5);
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
  void aLineThatChangesHandsAtABarrierIsNotContended() {
    String first = "T0|w(0x10000,8)\n".repeat(500) + "T1|w(0x20000,8)\n".repeat(500);
    String barrier = "T0|post(b)\nT1|post(b)\nT0|wait(b)\nT1|wait(b)\n";
    String second = "T1|w(0x10000,8)\n".repeat(500) + "T0|r(0x20000,8)\n".repeat(500);
    String third = barrier.replace("(b)", "(c)") + "T0|r(0x10000,8)\n".repeat(500);
    assertThat(offered(first + barrier + second)).isZero();
    assertThat(offered(first + barrier + second + third)).as("one line comes back").isEqualTo(3);
    assertThat(offered(first + second)).isEqualTo(2000);
  }

  @Test
  void memoryThatIsMadeForEachOfARowOfNewThreadsIsNotContended() {
    StringBuilder trace = new StringBuilder();
    for (int child = 1; child <= 4; child++) {
      trace.append("T0|w(0x" + child + "0000,8)\nT0|fork(T" + child + ")\n");
    }
    for (int child = 1; child <= 4; child++) {
      trace.append(("T" + child + "|w(0x" + child + "0000,8)\n").repeat(500));
    }
    assertThat(offered(trace.toString())).isZero();
  }

  @Test
  void aWriteThatAllThreadsFollowIsNotHeldAgainstLaterReads() {
    assertThat(offered("T0|w(0x10000,8)\nT0|fork(T1)\n" + manyStretchesAndALateReader())).isZero();
  }

  @Test
  void aWriteManyStretchesAgoStillMeetsItsRival() {
    String trace = "T0|fork(T1)\nT0|w(0x10000,8)|1\n" + manyStretchesAndALateReader();
    assertThat(Replays.of(trace).run("hb").findings()).isNotEmpty();
    assertSameWithoutFilter(Replays.of(trace), "folded uses", "ce", "hb");
  }

  @Test
  void aLineThatIsOnlyPartlyRenewedIsNotContended() {
    String use = "T0|w(0x10000,8)\nT0|w(0x10010,8)\n".repeat(200);
    String renewal = "T0|forget(65536,8)\n";
    assertThat(offered(use + renewal + use)).isZero();

    // The line is evicted with the bits of the bytes that kept their life.
    String evictions = "T0|r(0x20000,8)\nT0|r(0x30000,8)\n";
    for (String left : List.of(use, "T0|w(0x10000,8)\n")) {
      Replays replay = Replays.of(left + renewal + evictions + use).set("ce.l1-ways", 1);
      assertSameWithoutFilter(replay, left, "ce");
    }
  }

  @Test
  void anAccessThatRunsOnFromAPartlyRenewedLineSetsOnlyItsOwnBits() {
    String trace = "T0|w(0x10038,8)\nT0|w(0x10038,16)\nT0|forget(0x10038,8)\nT0|r(0x20020,8)\n";
    assertSameWithoutFilter(Replays.of(trace).set("ce.l1-ways", 1), "two lines", "ce");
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

  private static int offered(String trace) {
    Counter counter = new Counter();
    Replays.of(trace).analyze(List.of(counter));
    assertThat(counter.total).isEqualTo(trace.lines().filter(line -> line.contains("0x")).count());
    return counter.offered;
  }

  private static final class Counter implements WatcherType, Filterable {
    int offered;
    long total;

    @Override
    public SchemeInfo info() {
      return new SchemeInfo("counter", "Counter", "", "", false, List.of());
    }

    @Override
    public Watcher watch(Settings settings, Host host) {
      return this;
    }

    @Override
    public Optional<FilterNeeds> needs() {
      return Optional.of(FilterNeeds.NOTHING);
    }

    @Override
    public void expectFiltered(AccessTotals totals) {
      total = totals.accesses();
    }

    @Override
    public void access(ThreadView thread, AccessBatch batch, int from, int to) {
      offered += to - from;
    }

    @Override
    public void measure(Measurements out) {}
  }
}
