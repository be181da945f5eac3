package dev.faultline.models.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.Scheme;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.hierarchy.Coherence;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.models.testing.Raised;
import dev.faultline.models.testing.SchemeRuns;
import dev.faultline.models.testing.TimedThread;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BitCostsTest {
  private static final Machine TINY =
      new Machine(
          64,
          new Level(1, 2, 2),
          new Level(2, 2, 11),
          new Level(2, 4, 36),
          Coherence.MESI,
          15,
          121,
          true,
          null);

  @Test
  void agreesWithThePlainTwinOnEveryLatencyAndByte() {
    for (int seed = 0; seed < 24; seed++) {
      int aimEntries = seed % 3 * 8;
      Scheme fast =
          new TimedConflictExceptions(
              Settings.DEFAULTS, CoreDesign.inOrder(TINY), aimEntries, new FakeHost(4));
      PlainBitCosts plain = new PlainBitCosts(TINY, aimEntries);
      List<TimedThread> threads =
          IntStream.range(0, 4).mapToObj(id -> new TimedThread(id, id)).toList();
      Random random = new Random(seed);
      for (int step = 0; step < 3000; step++) {
        TimedThread thread = threads.get(random.nextInt(4));
        if (random.nextInt(seed < 12 ? 8 : 80) == 0) {
          assertThat(thread.endRegion(fast)).isEqualTo(plain.endRegion(thread.id()));
        } else {
          long line = random.nextInt(1 + random.nextInt(64));
          boolean write = random.nextInt(3) == 0;
          boolean isData = random.nextInt(10) > 0;
          int bits = 8 | (write ? AccessBits.WRITE : 0) | (isData ? 0 : AccessBits.UNCHECKED);
          assertThat(thread.access(fast, 64 * line, bits, step))
              .isEqualTo(plain.access(thread.id(), line, write, isData));
        }
      }
      assertThat(Hierarchy.trafficBytes(SchemeRuns.measure(fast))).isEqualTo(plain.bytes());
    }
  }

  @Test
  void bitsThatAContextSwitchEvictsComeBackFromMemoryOrFromTheAim() {
    for (int aimEntries : new int[] {0, 4}) {
      FakeHost host = new FakeHost(2);
      Scheme scheme =
          new TimedConflictExceptions(
              Settings.DEFAULTS, CoreDesign.inOrder(Machine.COMMON), aimEntries, host);
      assertThat(new TimedThread(0, 0).access(scheme, 0, 4 | AccessBits.WRITE, 1)).isEqualTo(121);
      TimedThread second = new TimedThread(1, 0);
      scheme.threadStarted(second);
      assertThat(second.access(scheme, 0, 4, 2)).isEqualTo(aimEntries == 0 ? 121 : 36);
      assertThat(host.raised).containsExactly(new Raised(ExceptionKind.RAW, 0, 4, 1, 2, 0, 1));
    }
  }
}
