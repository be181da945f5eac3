package dev.faultline.models.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.models.Measurements;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.schemes.ce.Rig.Variant;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBits;
import org.junit.jupiter.api.Test;

/** Small traces on caches of one 32-byte line, with their counts worked out. */
class MetricsTest {
  private final Rig rig = new Rig(Variant.WHOLE, new CacheGeometry(1, 1, 32), 4);

  @Test
  void regionsCountDataAccessesAlone() {
    rig.driver.read(0, 0, 4, 1).read(0, 0, 4, 1).write(0, 0, 4, 2).endRegion(0).endRegion(0);
    rig.driver.access(0, 0, 4 | AccessBits.ATOMIC, 3).access(0, 0, 4 | AccessBits.UNCHECKED, 4);
    Measurements out = rig.driver.read(0, 0, 4, 5).measure();
    assertThat(out.value("accesses")).isEqualTo(6);
    assertThat(out.value("regions")).isEqualTo(2);
    assertThat(out.value("accesses_per_region")).isEqualTo(2);
    assertThat(out.distributions().get(0).count()).isEqualTo(2);
  }

  @Test
  void falseSharingCostsBitsAMessageAndADowngrade() {
    rig.driver.read(0, 0, 4, 1); // Exclusive, from memory.
    rig.driver.write(1, 8, 4, 2); // WaR: thread 0 sends its bits.
    rig.driver.endRegion(0); // One line goes to thread 1, which is downgraded.
    rig.driver.write(1, 8, 4, 2); // A miss that plain MOESI lacks.
    rig.driver.read(2, 16, 4, 3); // RaW: thread 1 sends its write bits.
    Measurements out = rig.driver.measure();

    assertThat(out.value("false_sharing_war")).isEqualTo(1e9 / 4);
    assertThat(out.value("false_sharing_raw")).isEqualTo(1e9 / 4);
    assertThat(out.value("false_sharing_waw")).isZero();
    assertThat(out.value("regions_with_message")).isEqualTo(100 * (1 / 3.0));
    assertThat(out.value("lines_per_message")).isEqualTo(1);
    assertThat(out.value("messages_to_memory")).isZero();
    assertThat(out.trafficClasses())
        .filteredOn(traffic -> traffic.bytes() > 0)
        .extracting(Traffic::messageClass, Traffic::bytes, Traffic::baselineBytes)
        .containsExactly(
            tuple("requests", 3 * 8L, 3 * 8L),
            tuple("forwards", 2 * 8L, 2 * 8L),
            tuple("data", 3 * 40L, 3 * 40L),
            tuple("read_reply_bits", 4L, 0L),
            tuple("invalidation_ack_bits", 8L, 0L),
            tuple("end_of_region", 2 * (8 + 16 + 8L), 0L),
            tuple("downgrade_misses", 16L, 0L));
    assertThat(out.value("read_reply_bits_overhead")).isEqualTo(1e6 * 8 / 160);
    assertThat(out.value("invalidation_ack_bits_overhead")).isEqualTo(1e6 * 8 / 160);
    assertThat(out.value("end_of_region_overhead")).isEqualTo(1e6 * (8 + 1.75 * 8) / 160);
  }

  @Test
  void evictedBitsAreLookedUpAndTakeMemory() {
    rig.driver.write(0, 0, 4, 1).write(0, 32, 4, 1).read(0, 0, 4, 1); // Two spills, one restore.
    rig.driver.write(1, 40, 4, 2); // Thread 0's bits come from memory.
    Measurements out = rig.driver.endRegion(0).measure();
    assertThat(out.value("local_bit_lookups")).isEqualTo(1e5 / 4);
    assertThat(out.value("remote_bit_lookups")).isEqualTo(1e5 / 4);
    assertThat(out.value("false_sharing_waw")).isEqualTo(1e9 / 4);
    assertThat(out.value("messages_to_memory")).isEqualTo(100);
    assertThat(out.value("table_bytes")).isEqualTo(Math.ceil(2 * (8 + 65 / 8.0)));
    assertThat(out.value("footprint_bytes")).isEqualTo(64);
  }

  @Test
  void sharedReadsSendNoMessage() {
    rig.driver.read(0, 0, 4, 1).read(1, 0, 4, 1).read(0, 32, 4, 1).read(2, 0, 4, 1);
    Measurements out = rig.driver.endRegion(0).endRegion(1).endRegion(2).measure();
    assertThat(out.value("regions_with_message")).isZero();
    assertThat(out.value("remote_bit_lookups")).isZero();
  }

  @Test
  void table6CountsBothSidesOfEachException() {
    rig.driver.write(0, 0, 4, 10).read(1, 0, 4, 11).read(1, 0, 4, 120).read(1, 0, 4, 120);
    Measurements out = rig.driver.measure();
    assertThat(rig.host.raised).hasSize(3);
    assertThat(out.value("violating_regions")).isEqualTo(50);
    assertThat(out.value("violating_pcs")).isEqualTo(3);
    assertThat(out.value("violating_lines")).isEqualTo(2);
    assertThat(out.value("violating_functions")).isEqualTo(2);
  }

  @Test
  void theLogOfSitesDoesNotGrowWhileOneRegionReusesMemory() {
    rig.driver.write(0, 0, 8, 1);
    for (int site = 2; site < 10_000; site++) {
      rig.driver.write(0, 8, 8, site).forget(8, 8);
    }
    rig.driver.read(1, 0, 16, 0);
    assertThat(rig.host.raised).singleElement().matches(e -> e.otherSite() == 1 && e.size() == 8);
    assertThat(rig.protocol.sites.lists.peakSize()).isLessThan(20);
  }

  @Test
  void anImpossibleCacheIsRefused() {
    Settings settings = Settings.DEFAULTS.with(ConflictExceptionsType.L1_KB, 48);
    assertThatThrownBy(() -> new ConflictExceptionsType().validate(settings))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("ce.l1-kb");
  }
}
