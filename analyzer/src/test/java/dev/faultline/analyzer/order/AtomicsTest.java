package dev.faultline.analyzer.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.replay.EventLog;
import dev.faultline.models.result.Analysis;
import java.util.List;
import org.junit.jupiter.api.Test;

class AtomicsTest {
  private static final String HAND_OVER =
      """
      T0|insns(500)
      T0|w(data)|1
      T0|w(flag)|2
      T1|r(flag)|3
      T1|r(data)|4
      """;

  private static List<String> races(Replays replay) {
    return replay.run("hb").findings().stream().map(f -> f.variable().name()).toList();
  }

  @Test
  void aLockedInstructionLaterInTheTraceMakesEarlierMovesAtomic() {
    assertThat(races(Replays.of(HAND_OVER))).containsExactlyInAnyOrder("data", "flag");
    Analysis analysis = Replays.of(HAND_OVER + "T1|rmw(flag)|5").analyze("hb");
    assertThat(analysis.raisedAnything()).isFalse();
    assertThat(analysis.synchronisation())
        .singleElement()
        .satisfies(found -> assertThat(found.evidence()).contains("locked instruction"))
        .satisfies(found -> assertThat(found.location().line()).isEqualTo(5));
  }

  @Test
  void neighbouringBytesStayData() {
    EventLog log = new EventLog();
    Replays.of("T0|rmw(0x12,2)\nT0|w(0x10,8)\nT0|w(0x10,16)").observe(host -> log);
    assertThat(log.accesses()).endsWith("0 w 10/2", "0 w 12/2 atomic", "0 w 14/4", "0 w 10/16");
  }

  @Test
  void aLoadBeforeTheStoreLearnsNothingUnderAnySchedule() {
    String trace =
        """
        T1|insns(5000)
        T1|r(flag)|1
        T1|r(data)|2
        T0|w(data)|3
        T0|rmw(flag)|4
        """;
    for (long seed = 0; seed < 5; seed++) {
      assertThat(races(Replays.of(trace).seed(seed))).containsExactly("data");
    }
  }

  @Test
  void aStoreEndsTheReleaseSequenceAndAnUpdateContinuesIt() {
    String trace = "T0|w(data)\nT0|rmw(flag)\nT1|%s(flag)\nT2|r(flag)\nT2|r(data)";
    assertThat(races(Replays.of(trace.formatted("rmw")))).isEmpty();
    assertThat(races(Replays.of(trace.formatted("w")))).containsExactly("data");
  }

  @Test
  void aStoreToPartOfAnAtomicKeepsWhatTheRestReleased() {
    String trace = "T0|w(data)\nT0|rmw(0x10,4)\nT1|w(0x12,2)\nT2|r(0x10,2)\nT2|r(data)";
    assertThat(races(Replays.of(trace))).isEmpty();
  }

  @Test
  void aWideLoadAcquiresEveryAtomicThatItCovers() {
    String trace =
        "T0|w(a)\nT0|rmw(0x10,4)\nT1|w(b)\nT1|rmw(0x14,4)\nT2|r(0x10,8)\nT2|r(a)\nT2|r(b)";
    assertThat(races(Replays.of(trace))).isEmpty();
  }

  @Test
  void objectNumbersAreReusedWithoutOldEdges() {
    StringBuilder trace = new StringBuilder("T0|w(data)\n");
    for (int i = 0; i < 5000; i++) {
      trace.append("T2|r(x)\nT0|fork(T2)\n");
    }
    trace.append("T1|acq(fresh)\nT1|r(data)\n");
    assertThat(races(Replays.of(trace.toString()))).containsExactly("data");
  }
}
