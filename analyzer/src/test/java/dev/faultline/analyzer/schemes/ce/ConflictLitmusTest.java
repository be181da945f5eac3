package dev.faultline.analyzer.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeResult;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConflictLitmusTest {
  @Test
  void figure1RaisesOnYAloneThoughXRacesToo() {
    Analysis analysis = Replays.litmus("ce-figure-1.trace").recorded().analyze("ce", "hb");
    assertThat(lines(analysis.schemes().get(0))).containsExactly("WAR 13 5");
    assertThat(lines(analysis.schemes().get(1))).containsExactlyInAnyOrder("RAW 12 2", "WAR 13 5");
  }

  @Test
  void figure3bDowngradesAndThenRaises() {
    SchemeResult result = Replays.litmus("ce-figure-3b-downgrade.trace").recorded().run("ce");
    assertThat(lines(result)).containsExactly("WAR 7 1");
    assertThat(Replays.metric(result, "downgrades")).as("one for each reader").isEqualTo(2);
  }

  @Test
  void aThousandLiveThreadsFindTheirOneRace() {
    StringBuilder trace = new StringBuilder();
    for (int thread = 0; thread < 1_000; thread++) {
      trace.append(
          "T%d|r(table)|a.c:1%nT%d|w(0x%x,1)|a.c:2%n".formatted(thread, thread, 0x1000 + thread));
    }
    // A first touch is no coherence miss, so false sharing needs a second round.
    for (int thread = 0; thread < 1_000; thread++) {
      trace.append("T%d|w(0x%x,1)|a.c:2%n".formatted(thread, 0x1000 + thread));
    }
    trace.append("T0|r(0x13e7,1)|a.c:3\n");
    for (int cores : new int[] {1_000, 8}) {
      Analysis analysis =
          Replays.of(trace.toString()).recorded().set("cores", cores).analyze("ce", "hb");
      assertThat(analysis.schemes())
          .allSatisfy(result -> assertThat(lines(result)).containsExactly("RAW 3 2"));
      assertThat(analysis.sharing()).hasSize(16);
    }
  }

  @Test
  void thePapersRegionsEndAtALockAndAnExitButNotAtAnAtomic() {
    String trace =
        """
        T0|w(locked)|a.c:1
        T0|acq(m)
        T0|rel(m)
        T0|w(flagged)|a.c:2
        T0|rmw(flag)|a.c:3
        T2|w(last)|a.c:4
        T2|exit()
        T1|rmw(flag)|a.c:5
        T1|r(locked)|a.c:6
        T1|r(flagged)|a.c:7
        T1|r(last)|a.c:8
        """;
    for (String id : List.of("ce", "ce-plus")) {
      assertThat(lines(Replays.of(trace).recorded().run(id))).isEmpty();
      SchemeResult result = Replays.of(trace).recorded().set("ce.pthread-regions", true).run(id);
      assertThat(lines(result)).containsExactly("RAW 7 2");
      assertThat(Replays.metric(result, "violating_pcs")).isEqualTo(2);
      assertThat(result.caveats()).anyMatch(caveat -> caveat.contains("only at pthread calls"));
    }
  }

  private static List<String> lines(SchemeResult result) {
    return result.findings().stream()
        .map(
            f ->
                f.kind().name()
                    + " "
                    + f.access().location().line()
                    + " "
                    + f.other().location().line())
        .toList();
  }
}
