package dev.faultline.analyzer.schemes.drfx;

import static dev.faultline.analyzer.Replays.messages;
import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.SettingException;
import java.util.List;
import org.junit.jupiter.api.Test;

class DrfxTest {
  /** A loop of four accesses. Every sixteenth trip writes a new line, which takes 98 cycles. */
  private static String loop(int thread, int trips) {
    StringBuilder text = new StringBuilder();
    for (int trip = 0; trip < trips; trip++) {
      int target = 0x100000 * (thread + 1) + (trip % 16 == 0 ? 4 * trip : 0);
      text.append("T%d|r(a,loop)\nT%<d|r(a)\nT%<d|r(b)\nT%<d|w(%d,4)\n".formatted(thread, target));
    }
    return text.toString();
  }

  @Test
  void storageIsThePapers() {
    SchemeResult result = Replays.of("T0|r(x)").run("drfx");
    assertThat(metric(result, "region_buffer_bytes") / 1024).isCloseTo(5.38, within(0.005));
    assertThat(metric(result, "signature_buffer_bytes") / 1024).isCloseTo(4.60, within(0.005));
    SchemeResult larger = Replays.of("T0|r(x)").set("drfx.region-buffer", 1088).run("drfx");
    assertThat(metric(larger, "region_buffer_bytes")).isEqualTo(1088 * 82 / 8.0);
  }

  @Test
  void exceptionNamesTheAccessesAndTheBoundsOfBothRegions() {
    String trace =
        """
        T0|r(a)|1
        T0|w(x)|2
        T0|r(b)|3
        T1|r(c)|11
        T1|r(c)|12
        T1|r(x)|13
        T1|r(d)|14
        """;
    List<Finding> findings = Replays.of(trace).run("drfx").findings();
    assertThat(findings).hasSize(1);
    Finding finding = findings.get(0);
    assertThat(finding.count()).isOne();
    assertThat(finding.kind().name()).isEqualTo("RAW");
    assertThat(finding.access().location().line()).isEqualTo(13);
    assertThat(finding.other().location().line()).isEqualTo(2);
    assertThat(finding.related())
        .extracting(related -> related.site().location().line())
        .containsExactly(11, 14, 1, 3);
  }

  @Test
  void figureOneRaisesOnBothVariables() {
    assertThat(Replays.litmus("drfx-figure-1.trace").run("drfx").findings())
        .extracting(finding -> finding.variable().name())
        .containsExactlyInAnyOrder("x", "init");
  }

  @Test
  void neighbouringBytesCostANackAndRaiseNothing() {
    SchemeResult result = Replays.of("T0|w(0x100,1)\nT1|w(0x101,1)\n").run("drfx");
    assertThat(result.findings()).isEmpty();
    assertThat(result.traffic())
        .extracting(Traffic::messageClass, Traffic::messages, Traffic::bytes)
        .contains(
            tuple("signature", 2L, 2 * (8 + 5L)),
            tuple("check-ack", 1L, 8L),
            tuple("check-nack", 1L, 8L),
            tuple("address-set", 1L, 8 + 9L));
  }

  @Test
  void theRuntimesPrivateAccessesCostNoNack() {
    SchemeResult result = Replays.of("T0|w(0x100,1,unchecked)\nT1|w(0x101,1)\n").run("drfx");
    assertThat(metric(result, "regions")).isEqualTo(2);
    assertThat(metric(result, "signature_false_positives")).isZero();
    assertThat(messages(result, "check-nack")).isZero();
  }

  /** Eight regions that share nothing. A snooped miss gets no answer from an idle core either. */
  @Test
  void coresWithNothingToSayAnswerOnlyUnderADirectory() {
    StringBuilder trace = new StringBuilder();
    for (int thread = 0; thread < 8; thread++) {
      trace.append("T%d|r(%d,4)\n".formatted(thread, 4096 * (thread + 1)));
    }
    Replays replays = Replays.of(trace.toString());
    SchemeResult snooping = replays.run("drfx");
    assertThat(messages(snooping, "signature")).isEqualTo(8);
    assertThat(messages(snooping, "check-ack")).isZero();
    assertThat(messages(replays.set("drfx.directory", true).run("drfx"), "check-ack"))
        .isEqualTo(8 * 7);
  }

  @Test
  void distantConflictRaisesUnderCeAlone() {
    for (String filler : List.of(loop(0, 1000), "")) {
      String trace = "T0|w(x)\n" + filler + loop(1, 1000) + "T1|r(x)\n";
      for (Replays replays : List.of(Replays.of(trace), Replays.of(trace).recorded())) {
        assertThat(replays.run("ce").findings()).hasSize(1);
        assertThat(replays.run("drfx").findings()).isEmpty();
      }
    }
  }

  @Test
  void exceptionComesBeforeTheNextSystemCall() {
    String trace = "T1|r(x)\nT0|w(x)\nT0|syscall()\nT0|insns(5000)\n" + loop(0, 100);
    SchemeResult result = Replays.of(trace).recorded().run("drfx");
    assertThat(result.exceptions()).isOne();
    assertThat(result.findings().get(0).timeline().raisedAt()).isLessThan(200);
  }

  @Test
  void softFencesCoalesceUpToTheThreshold() {
    Replays replays = Replays.of(loop(0, 800));
    SchemeResult result = replays.run("drfx");
    assertThat(metric(result, "compiler_region_size")).isEqualTo(4);
    assertThat(metric(result, "region_size")).isEqualTo(32);
    assertThat(metric(replays.set("drfx.coalescing", false).run("drfx"), "region_size"))
        .isEqualTo(4);
  }

  /** On a core that issues one instruction in a cycle, every trip but the first takes one more. */
  @Test
  void softFencesAloneCostTheirIssueSlots() {
    String trace = "T0|r(a)\nT0|sync()\n" + "T0|r(a,loop)\nT0|insns(4)\n".repeat(1000);
    SchemeResult result = Replays.of(trace).set("drfx.issue-width", 1).run("drfx");
    double added = metric(result, "soft_fence_slowdown") / 100 * metric(result, "baseline_cycles");
    assertThat(added).isCloseTo(999, within(0.01));
    assertThat(metric(result, "slowdown")).isGreaterThan(metric(result, "soft_fence_slowdown"));
  }

  @Test
  void straightCodeIsCutAtTheBoundAndFillsTheRegionBuffer() {
    SchemeResult result = Replays.of("T0|r(x)\n".repeat(4 * 512)).run("drfx");
    assertThat(metric(result, "region_size")).isEqualTo(512);
    assertThat(metric(result, "stall_region_buffer")).isPositive();
  }

  /** The miss takes 98 cycles, each message 4, and the look-up 2. */
  @Test
  void hardFenceWaitsForTheCheck() {
    SchemeResult result = Replays.of("T0|r(x)\nT0|sync()\n").run("drfx");
    assertThat(metric(result, "baseline_cycles")).isEqualTo(98);
    assertThat(metric(result, "cycles")).isEqualTo(108);
    assertThat(metric(result, "stall_hard_fence")).isCloseTo(100 * 10 / 108.0, within(0.3));
  }

  @Test
  void eachOptimisationSavesTime() {
    Replays replays = Replays.of(loop(0, 2000));
    double slowdown = metric(replays.run("drfx"), "slowdown");
    for (String key : List.of("coalescing", "out-of-order-commit", "out-of-order-execution")) {
      double without = metric(replays.set("drfx." + key, false).run("drfx"), "slowdown");
      assertThat(without).as(key).isGreaterThan(slowdown);
      slowdown = without;
    }
  }

  @Test
  void contextSwitchEmptiesTheRegionBuffer() {
    Replays replays = Replays.litmus("drfx-figure-1.trace").set("cores", 1);
    SchemeResult result = replays.run("drfx");
    assertThat(result.findings()).isEmpty();
    assertThat(metric(result, "regions")).isEqualTo(2);
  }

  @Test
  void regionBufferMustHoldTheLargestRegion() {
    assertThatThrownBy(() -> Replays.of("T0|r(x)").set("drfx.region-buffer", 512).run("drfx"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("544 or more");
  }
}
