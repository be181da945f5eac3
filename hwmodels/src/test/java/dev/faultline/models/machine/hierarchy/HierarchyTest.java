package dev.faultline.models.machine.hierarchy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.models.Measurements;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class HierarchyTest {
  private static final boolean READ = false;
  private static final boolean WRITE = true;

  @Test
  void eachLevelOfCleansMachineHasItsLatency() {
    Hierarchy caches = new Hierarchy(Machine.CLEAN);
    assertThat(caches.accessLine(0, 0, READ)).as("memory").isEqualTo(120);
    assertThat(caches.accessLine(0, 0, WRITE)).as("L1, exclusive").isEqualTo(1);
    for (int way = 1; way <= 8; way++) {
      caches.accessLine(0, way * 128L, READ);
    }
    assertThat(caches.accessLine(0, 0, READ)).as("own L2").isEqualTo(10);
    assertThat(caches.accessLine(1, 0, READ)).as("remote L2").isEqualTo(15);
    assertThat(caches.accessLine(2, 0, READ)).as("L3").isEqualTo(35);
    assertThat(caches.accessLine(2, 0, WRITE)).as("upgrade").isEqualTo(15);
    assertThat(caches.state(0, 0)).isEqualTo(LineState.INVALID);
  }

  @Test
  void anAccessTakesEveryLineThatItSpans() {
    Hierarchy caches = new Hierarchy(Machine.VULCAN);
    assertThat(caches.access(0, 24, 8, READ)).isEqualTo(500);
    assertThat(caches.access(0, 31, 64, READ)).isEqualTo(2 + 500 + 500);
    assertThat(caches.access(0, -4, 8, READ)).as("past the top").isEqualTo(500 + 500);
  }

  @Test
  void runsOfHitsLeaveTheCachesAsSingleAccessesDo() {
    for (Machine machine : List.of(Machine.COMMON, Machine.VULCAN)) {
      Hierarchy singly = new Hierarchy(machine);
      Hierarchy inRuns = new Hierarchy(machine);
      SplittableRandom random = new SplittableRandom(1);
      AccessBatch batch = new AccessBatch(100);
      int hitsInRuns = 0;
      for (int round = 0; round < 600; round++) {
        int core = random.nextInt(3);
        for (int i = 0; i < 100; i++) {
          batch.address[i] = 4096L * random.nextInt(random.nextInt(1, 12)) + random.nextInt(200);
          batch.bits[i] = random.nextInt(1, 17) | (random.nextInt(9) == 0 ? AccessBits.WRITE : 0);
        }
        CoreCaches caches = inRuns.core(core);
        for (int i = 0; i < 100; ) {
          int end = caches.findHits(batch, i, 100);
          hitsInRuns += end - i;
          int latency = end > i ? caches.accessHits(i, end) : access(caches, batch, i);
          do {
            assertThat(access(singly.core(core), batch, i)).isEqualTo(latency);
          } while (++i < end);
        }
      }
      assertThat(hitsInRuns).isGreaterThan(10_000);
      assertThat(inRuns.trafficBytes()).isEqualTo(singly.trafficBytes());
    }
  }

  private static int access(CoreCaches caches, AccessBatch batch, int i) {
    int bits = batch.bits[i];
    return caches.access(batch.address[i], AccessBits.size(bits), AccessBits.isWrite(bits));
  }

  @Test
  void theListenerSeesWhatARequestCausedAndThenTheRequest() {
    List<String> seen = new ArrayList<>();
    Hierarchy caches = new Hierarchy(Machine.VULCAN, recorder(seen));
    caches.accessLine(0, 0, WRITE);
    caches.accessLine(1, 0, READ);
    caches.accessLine(1, 0, READ);
    caches.accessLine(1, 0, WRITE);
    assertThat(String.join(", ", seen))
        .isEqualTo("0 READ_EXCLUSIVE 0, 0 downgraded 0, 1 READ 0, 0 invalidated 0, 1 UPGRADE 0");
    for (int way = 1; way <= 4; way++) {
      caches.accessLine(1, way * 256L, READ);
    }
    assertThat(seen).endsWith("1 wrote back 0", "1 READ 1024");
  }

  @Test
  void trafficIsCountedByClassAgainstABaseline() {
    Hierarchy baseline = new Hierarchy(Machine.CLEAN);
    baseline.accessLine(0, 0, WRITE);
    Measurements before = new Measurements();
    baseline.measureTraffic(before, null);

    Hierarchy caches = new Hierarchy(Machine.CLEAN);
    caches.accessLine(0, 0, WRITE);
    caches.accessLine(1, 0, READ);
    caches.accessLine(1, 0, WRITE);
    caches.accessLine(1, 0, WRITE);
    Measurements out = new Measurements();
    caches.measure(out);
    caches.measureTraffic(out, before);
    assertThat(out.trafficClasses())
        .extracting(Traffic::messageClass, Traffic::bytes, Traffic::overheadPercent)
        .containsExactly(
            tuple("request", 24L, 20.0),
            tuple("data", 144L, 90.0),
            tuple("invalidation", 8L, 10.0),
            tuple("write-back", 72L, 90.0));
    assertThat(out.value("l1_miss_rate")).isEqualTo(50);
    assertThat(out.value("remote_hits")).isEqualTo(1);
    assertThat(out.value("memory_reads")).isEqualTo(1);
  }

  @Test
  void aDirectoryAddsItsLookUpAndItsMessages() {
    Hierarchy caches = new Hierarchy(Machine.COMMON);
    assertThat(caches.accessLine(0, 0, READ)).as("memory").isEqualTo(121);
    assertThat(caches.accessLine(1, 0, READ)).as("another core").isEqualTo(36 + 15);
    assertThat(caches.accessLine(1, 0, WRITE)).as("upgrade").isEqualTo(2 + 15);
    caches.core(1).evict(0);
    Measurements out = new Measurements();
    caches.measureTraffic(out, null);
    assertThat(out.trafficClasses())
        .extracting(Traffic::messageClass, Traffic::bytes)
        .containsExactly(
            tuple("request", 3 * 8L),
            tuple("data", 3 * 66L),
            tuple("invalidation", 8L),
            tuple("write-back", 2 * 66L),
            tuple("forward", 2 * 8L),
            tuple("eviction", 2 * 8L),
            tuple("memory", 8 + 66L));
  }

  @Test
  void agreesWithThePlainTwinOnEveryShapeOfMachine() {
    for (int seed = 0; seed < 48; seed++) {
      Level l2 = (seed & 1) == 0 ? null : new Level(2, 2, 10);
      Level shared = (seed & 2) == 0 ? null : new Level(4, 4, 20);
      Coherence protocol = Coherence.values()[seed / 4 % 3];
      Machine machine =
          new Machine(256, new Level(1, 2, 1), l2, shared, protocol, 30, 100, seed >= 24, null);
      int[] cores = seed % 24 < 12 ? new int[] {0, 1, 2} : new int[] {0, 1, 64, 65, 128};
      compare(machine, cores, new Random(seed));
    }
  }

  @Test
  void settingsGiveThePapersMachinesAndRefuseAnImpossibleCache() {
    for (Machine machine : List.of(Machine.CLEAN, Machine.DRFX, Machine.VULCAN, Machine.COMMON)) {
      assertThat(new MachineSettings("x", machine).machine(Settings.DEFAULTS)).isEqualTo(machine);
    }
    MachineSettings settings = new MachineSettings("x", Machine.CLEAN);
    Setting<?> l2Size =
        settings.all().stream().filter(s -> s.key().equals("x.l2-kb")).findFirst().orElseThrow();
    assertThat(settings.machine(Settings.DEFAULTS.withText(l2Size, "0")).l2()).isNull();
    assertThatThrownBy(() -> settings.machine(Settings.DEFAULTS.withText(l2Size, "100")))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("x.l2-kb");
  }

  private static void compare(Machine machine, int[] cores, Random random) {
    Hierarchy fast = new Hierarchy(machine);
    PlainHierarchy plain = new PlainHierarchy(machine, cores[cores.length - 1] + 1);
    for (int step = 0; step < 4000; step++) {
      int core = cores[random.nextInt(cores.length)];
      long line = random.nextInt(1 + random.nextInt(40));
      boolean write = random.nextInt(4) == 0;
      int latency = plain.access(core, line, write);
      long transactions = fast.transactions() + (fast.needsTransaction(core, line, write) ? 1 : 0);
      assertThat(fast.latencyOf(core, line, write)).isEqualTo(latency);
      assertThat(fast.accessLine(core, line, write)).isEqualTo(latency);
      assertThat(fast.transactions()).isEqualTo(transactions);
      for (int other : cores) {
        assertThat(LineState.letter(fast.state(other, line))).isEqualTo(plain.state(other, line));
      }
    }
  }

  private static CoherenceListener recorder(List<String> seen) {
    return new CoherenceListener() {
      @Override
      public void transaction(int core, long line, Transaction kind) {
        seen.add(core + " " + kind + " " + line);
      }

      @Override
      public void downgraded(int core, long line) {
        seen.add(core + " downgraded " + line);
      }

      @Override
      public void invalidated(int core, long line) {
        seen.add(core + " invalidated " + line);
      }

      @Override
      public void evicted(int core, long line, boolean dirty) {
        seen.add(core + (dirty ? " wrote back " : " dropped ") + line);
      }
    };
  }
}
