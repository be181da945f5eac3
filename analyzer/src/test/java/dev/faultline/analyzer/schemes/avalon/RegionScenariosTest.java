package dev.faultline.analyzer.schemes.avalon;

import static dev.faultline.analyzer.Replays.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.schemes.avalon.RegionSchemes;
import dev.faultline.models.settings.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RegionScenariosTest {
  @Test
  void nobodyOvertakesALockHolderThatWaits() {
    String trace =
        """
        T0|w(x)
        T1|acq(m)
        T1|r(x)
        T1|rel(m)
        T2|acq(m)
        T2|w(y)
        T2|rel(m)
        T3|w(z)
        T0|w(w)
        T0|exit()
        """;
    Witness replay = new Witness(host -> RegionSchemes.FASTRCD_A.create(Settings.DEFAULTS, host));
    Replays.of(trace).recorded().observe(replay::attach);
    assertThat(replay.interleaving.stream().map(access -> access.charAt(0)).distinct())
        .endsWith('2');
    assertThat(replay.interleaving.indexOf("3@0"))
        .isBetween(0, replay.interleaving.indexOf("0@1") - 1);
    assertThat(replay.raised).isEmpty();
  }

  @Test
  void tables1And2CountAccessesRegionsAndExceptions() {
    String trace =
        """
        T0|w(x)
        T0|w(y)
        T0|r(z)
        T0|r(private,unchecked)
        T1|r(x)
        T1|r(x)
        T1|w(y)
        T1|sync()
        T1|w(z)
        T1|exit()
        T0|exit()
        """;
    SchemeResult result = Replays.of(trace).recorded().run("fastrcd");
    assertThat(metric(result, "threads")).isEqualTo(2);
    assertThat(metric(result, "max_live_threads")).isEqualTo(2);
    assertThat(metric(result, "reads")).isEqualTo(3);
    assertThat(metric(result, "writes")).isEqualTo(4);
    assertThat(metric(result, "write_read_conflicts")).isEqualTo(1);
    assertThat(metric(result, "write_write_conflicts")).isEqualTo(1);
    assertThat(metric(result, "read_write_conflicts")).isEqualTo(1);
    assertThat(metric(result, "regions")).isEqualTo(3);
    assertThat(metric(result, "accesses_per_region")).isEqualTo(7 / 3.0);
    assertThat(metric(result, "consistency_exceptions")).isEqualTo(3);
    assertThat(metric(result, "regions_with_exception")).isEqualTo(2);
    assertThat(metric(result, "availability")).isEqualTo(7 / 4.0);
  }

  /** Two variables. Three regions read one at the same time, and one writes the other twice. */
  @ParameterizedTest
  @CsvSource({"avalon-p, 32, 24, 4", "valor, 32, 12, 1", "avalon-i, 8, 8, 3"})
  void costsFollowTheMetadata(String id, int bytes, int operations, int atomic) {
    String trace = "T0|r(x)\nT1|r(x)\nT2|r(x)\nT0|w(y)\nT0|w(y)\n";
    SchemeResult result = Replays.of(trace).recorded().run(id);
    assertThat(metric(result, "variables")).isEqualTo(2);
    assertThat(metric(result, "metadata_bytes")).isEqualTo(bytes);
    assertThat(metric(result, "metadata_operations")).isEqualTo(operations);
    assertThat(metric(result, "metadata_atomic_operations")).isEqualTo(atomic);
  }

  @Test
  void aReadLogIsBoundedByTheFootprint() {
    String trace = "T0|r(x)\nT1|w(x)\nT1|sync()\n".repeat(100);
    assertThat(metric(Replays.of(trace).recorded().run("valor"), "metadata_bytes")).isEqualTo(12);
  }

  @Test
  void aClockResetKeepsAnOpenRegionsReads() {
    String trace = "T0|r(x)\nT1|r(x)\n" + "T2|w(y)\nT2|sync()\n".repeat(8) + "T2|w(x)\nT2|exit()\n";
    SchemeResult result =
        Replays.of(trace).recorded().set("avalon-i.clock-bits", 3).run("avalon-i");
    assertThat(metric(result, "clock_resets")).isEqualTo(2);
    assertThat(metric(result, "read_shared_writes")).isEqualTo(1);
    assertThat(metric(result, "waits")).isEqualTo(1);
  }

  @ParameterizedTest
  @MethodSource(Six.SOURCE)
  void aThousandLiveThreadsRaceOnOneCounter(SchemeType type) {
    StringBuilder trace = new StringBuilder();
    for (String operation : new String[] {"r(x)|1", "w(x)|2", "exit()"}) {
      for (int thread = 0; thread < 1000; thread++) {
        trace.append('T').append(thread).append('|').append(operation).append('\n');
      }
    }
    SchemeResult result = Replays.of(trace.toString()).recorded().run(type);
    assertThat(metric(result, "max_live_threads")).isEqualTo(1000);
    assertThat(metric(result, "writes")).isEqualTo(1000);
    assertThat(result.exceptions()).isPositive();
    assertThat(result.caveats().stream().anyMatch(caveat -> caveat.contains("512 threads")))
        .isEqualTo(type == RegionSchemes.AVALON_I);
  }

  @Test
  void twentyThousandShortThreadsShareASlot() {
    StringBuilder trace = new StringBuilder();
    for (int thread = 1; thread <= 20_000; thread++) {
      trace.append("T0|fork(T#)\nT#|r(x)\nT#|w(x)\nT0|join(T#)\n".replace("#", "" + thread));
    }
    for (SchemeResult result : Replays.of(trace.toString()).analyze(Six.all()).schemes()) {
      assertThat(result.exceptions()).isZero();
      assertThat(metric(result, "threads")).isEqualTo(20_001);
      assertThat(metric(result, "max_live_threads")).isEqualTo(2);
    }
  }

  /** T1 waits from cycle 100 until T0's region ends at 1,001, and has 1,001 cycles to go. */
  @Test
  void slowdownIsTheTimeThatWaitingAdds() {
    Replays replays =
        Replays.of(
            """
            T0|w(x)
            T0|insns(1000)
            T0|exit()
            T1|insns(100)
            T1|r(x)
            T1|insns(1000)
            T1|exit()
            """);
    for (String scheme : new String[] {"fastrcd-a", "valor-a", "avalon-p", "avalon-i"}) {
      SchemeResult result = replays.run(scheme);
      assertThat(metric(result, "baseline_cycles")).as(scheme).isEqualTo(1101);
      assertThat(metric(result, "cycles")).as(scheme).isEqualTo(2002);
      assertThat(metric(result, "slowdown")).as(scheme).isEqualTo(100 * (901 / 1101.0));
    }
    assertThat(metric(replays.run("fastrcd"), "cycles")).isEqualTo(1101);
    SchemeResult noWait = replays.set("avalon-i.wait", false).run("avalon-i");
    assertThat(metric(noWait, "write_read_conflicts")).isOne();
    assertThat(metric(noWait, "slowdown")).isZero();
  }

  @Test
  void avalonWithoutWaitingNeverDeadlocks() {
    Replays replays = Replays.litmus("avalon-figure-2b-cycle.trace").set("avalon-i.wait", false);
    assertThat(replays.run("avalon-i").findings()).isEmpty();
    assertThat(replays.run("avalon-p").findings()).isNotEmpty();
  }

  @Test
  void spaceOverheadComparesThePeaks() {
    Replays replays = Replays.of("T0|w(x)\nT0|w(y)\nT0|forget(x)\nT0|forget(y)\nT0|w(z)\n");
    assertThat(metric(replays.run("avalon-p"), "data_footprint")).isEqualTo(16);
    assertThat(metric(replays.run("avalon-p"), "space_overhead")).isEqualTo(100);
    assertThat(metric(replays.run("avalon-i"), "space_overhead")).isEqualTo(50);
  }
}
