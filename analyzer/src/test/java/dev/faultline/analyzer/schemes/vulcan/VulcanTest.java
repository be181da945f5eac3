package dev.faultline.analyzer.schemes.vulcan;

import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.SettingException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VulcanTest {
  private static Replays steady(String trace) {
    return Replays.of(trace).set("vulcan.stall-cycles", 0);
  }

  private static Traffic traffic(SchemeResult result, String name) {
    return result.traffic().stream()
        .filter(t -> t.messageClass().equals(name))
        .findAny()
        .orElseThrow();
  }

  private static long metadataAccesses(Replays replays) {
    return traffic(replays.run("vulcan"), "extra").messages();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 8})
  void storageIsThePapers(int cores) {
    StringBuilder trace = new StringBuilder();
    for (int thread = 0; thread < cores; thread++) {
      trace.append("T").append(thread).append("|r(x)\n");
    }
    Replays replays = Replays.of(trace.toString());
    assertThat(metric(replays.run("vulcan"), "v_state_bytes"))
        .as("by default, two bits for each byte of the L1")
        .isEqualTo(8192);
    replays.set("vulcan.v-state-lines", 256);
    double withBytes = metric(replays.run("vulcan"), "storage_bytes");
    double withWords =
        metric(replays.set("vulcan.granularity", "word").run("vulcan"), "storage_bytes");
    assertThat(withWords).isEqualTo(2052 * cores + 896);
    assertThat(withBytes - withWords).as("the paper's 1.7 KB").isEqualTo(1664);
    assertThat(metric(replays.set("vulcan.scvq", 128).run("vulcan"), "storage_bytes"))
        .isEqualTo(1028 * cores + 768);
  }

  @Test
  void fetchGrantsTheWordsThatNoOtherQueueHolds() {
    assertThat(metadataAccesses(steady("T0|r(0x100,4)\nT0|fence()\nT0|r(0x104,4)\n"))).isZero();
    assertThat(metadataAccesses(steady("T0|w(0x100,4)\nT0|fence()\nT0|w(0x104,4)\n"))).isZero();
  }

  @Test
  void upgradeGrantsOnlyItsOwnWord() {
    String trace = "T0|r(0x100,4)\nT0|w(0x100,4)\nT0|w(0x104,4)\nT0|w(0x104,4)\nT0|w(0x108,4)\n";
    SchemeResult result = steady(trace.replace("\n", "\nT0|fence()\n")).run("vulcan");
    assertThat(traffic(result, "piggybacked").bytes()).isEqualTo(2 * 12);
    assertThat(traffic(result, "extra").bytes()).isEqualTo(2 * 20);
    assertThat(metric(result, "metadata_bus_accesses")).isEqualTo(50);
  }

  /** T0's hit on 0x104 stays Unsafe behind its write miss, while T1 fetches that line. */
  @Test
  void wordInAnotherQueueNeedsACheck() {
    String trace =
        """
        T0|r(0x104,4)
        T0|fence()
        T0|w(0x900,4)
        T0|w(0xa00,4)
        T0|r(0x104,4)
        T1|insns(1200)
        T1|r(0x100,4)
        T1|fence()
        T1|r(%s,4)
        """;
    assertThat(metadataAccesses(steady(trace.formatted("0x104")).set("vulcan.model", "pc")))
        .isOne();
    assertThat(metadataAccesses(steady(trace.formatted("0x108")).set("vulcan.model", "pc")))
        .isZero();
  }

  @Test
  void eagerDiscardMakesEachReturnToALineABusAccess() {
    String trace = "T0|r(x)\nT0|fence()\n".repeat(50);
    assertThat(metadataAccesses(steady(trace))).isZero();
    assertThat(metadataAccesses(steady(trace).set("vulcan.v-state-discard", "eager")))
        .isEqualTo(49);
  }

  @Test
  void metadataAccessesCostTimeOnTheBus() {
    StringBuilder trace = new StringBuilder();
    for (int i = 0; i < 20_000; i++) {
      trace.append("T0|r(").append(0x1000 + 32 * (i % 64)).append(",4)\n");
    }
    assertThat(metric(steady(trace.toString()).run("vulcan"), "slowdown")).isZero();
    SchemeResult thrashing = steady(trace.toString()).set("vulcan.v-state-lines", 4).run("vulcan");
    assertThat(metric(thrashing, "cycles"))
        .as("8 cycles each")
        .isBetween(7.5 * 20_000, 9.0 * 20_000);
  }

  @Test
  void wordStatesRaiseOnBytesThatDoNotConflict() {
    String trace = "T0|w(0x100,1)\nT0|r(0x200,1)\nT1|w(0x201,1)\nT1|r(0x101,1)\n";
    Replays replays = Replays.of(trace).runs(100);
    assertThat(replays.run("vulcan").findings()).isEmpty();
    assertThat(replays.set("vulcan.granularity", "word").run("vulcan").findings()).isNotEmpty();
  }

  @Test
  void fullQueueDropsEntriesAndSaysSo() {
    String trace = "T0|w(x)\nT0|r(y)\nT0|r(a)\nT0|r(b)\nT1|w(y)\nT1|r(x)\nT1|r(a)\nT1|r(b)\n";
    Replays replays = Replays.of(trace).runs(100);
    SchemeResult large = replays.run("vulcan");
    assertThat(metric(large, "scvq_overflows")).isZero();
    assertThat(metric(large, "max_unsafe")).isBetween(3.5, 4.0);
    assertThat(large.findings()).isNotEmpty();
    SchemeResult small = replays.set("vulcan.scvq", 1).run("vulcan");
    assertThat(metric(small, "scvq_overflows")).isGreaterThan(5);
    assertThat(metric(small, "max_unsafe")).isEqualTo(metric(large, "max_unsafe"));
    assertThat(small.exceptions()).isLessThan(large.exceptions());
    assertThat(small.caveats()).anyMatch(caveat -> caveat.contains("vulcan.scvq"));
  }

  @Test
  void overflowThatLosesNothingGivesNoWarning() {
    SchemeResult result = steady("T0|w(x)\nT0|r(y)\nT0|r(a)\n").set("vulcan.scvq", 1).run("vulcan");
    assertThat(metric(result, "scvq_overflows")).isPositive();
    assertThat(result.caveats()).noneMatch(caveat -> caveat.contains("vulcan.scvq"));
  }

  @Test
  void impossibleMachinesAreRefused() {
    assertThatThrownBy(() -> steady("T0|r(x)").set("vulcan.line-bytes", 128).run("vulcan"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("vulcan.line-bytes must be at most 64");
    assertThatThrownBy(() -> steady("T0|r(x)").set("vulcan.l1-latency", 20).run("vulcan"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("vulcan.l1-latency must be below");
  }
}
