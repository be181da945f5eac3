package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Circumstances;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import dev.faultline.trace.store.Verification;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A trace of each released format version must go on giving these results. */
class FormatFixtureTest {
  private static final Path FIXTURE =
      Workbench.ROOT.resolve("sample-traces/recorded/lost-update-v1.trace");

  private static final Path VERSION_2 = FIXTURE.resolveSibling("late-free-v2.trace");
  private static final Path VERSION_3 = FIXTURE.resolveSibling("crossed-locks-v3.trace");

  @Test
  void version2KeepsItsMemoryOrdersMembersAndImpliedAccesses() {
    assertThat(TraceStore.verify(VERSION_2).problems()).isEmpty();
    try (Trace trace = TraceStore.open(VERSION_2)) {
      assertThat(trace.caveats()).isEmpty();
      assertThat(Replays.of(trace).analyze("hb").schemes().get(0).findings())
          .extracting(
              finding -> finding.access().location().line(),
              finding -> finding.other().location().line(),
              finding -> finding.member())
          .containsOnly(
              tuple(18, 18, ""), tuple(25, 21, "box->full"), tuple(25, 20, "box->letter"));
    }
  }

  @Test
  void version3KeepsItsLocksThreadNamesAndThreadLocals() {
    assertThat(TraceStore.verify(VERSION_3).problems()).isEmpty();
    try (Trace trace = TraceStore.open(VERSION_3)) {
      Analysis analysis = Replays.of(trace).check();

      assertThat(analysis.schemes().get(0).findings())
          .extracting(finding -> finding.variable().name())
          .containsOnly("own");
      assertThat(analysis.bugs().found())
          .singleElement()
          .satisfies(
              bug -> {
                assertThat(bug.kind()).isEqualTo(Bug.Kind.DEADLOCK);
                assertThat(bug.places())
                    .extracting(place -> place.site().location().line())
                    .containsExactly(13, 13, 11, 11);
                assertThat(bug.circumstances().threads())
                    .extracting(Circumstances.Origin::name)
                    .containsExactly("", "borrower");
              });
    }
  }

  @Test
  void anOlderTraceSaysWhichBugsItCannotShow() {
    try (Trace trace = TraceStore.open(FIXTURE)) {
      assertThat(Replays.of(trace).analyze("hb").caveats())
          .anyMatch(caveat -> caveat.contains("cannot show deadlocks"));
    }
  }

  @Test
  void isSound() {
    assertThat(TraceStore.verify(FIXTURE)).isEqualTo(new Verification(1, 5, true, List.of()));
  }

  @Test
  void saysThatItsOrderIsCoarse() {
    try (Trace trace = TraceStore.open(FIXTURE)) {
      assertThat(trace.caveats()).containsExactly(TraceStore.COARSE_ORDER_CAVEAT);
    }
  }

  @Test
  void givesItsTotalsAndItsRace() {
    try (Trace trace = TraceStore.open(FIXTURE)) {
      assertThat(trace.processes().get(0).summary())
          .isEqualTo(new ProcessTrace.Summary(List.of("./lost-update"), 3, 173_951, 59_644, true));
      Analysis analysis = Replays.of(trace).analyze("ce", "hb");

      assertThat(analysis.schemes()).hasSize(2);
      for (var scheme : analysis.schemes()) {
        assertThat(scheme.findings())
            .isNotEmpty()
            .extracting(
                finding -> finding.variable().name(),
                finding -> finding.access().location().line(),
                finding -> finding.other().location().line())
            .containsOnly(tuple("unguarded", 13, 13));
      }
    }
  }
}
