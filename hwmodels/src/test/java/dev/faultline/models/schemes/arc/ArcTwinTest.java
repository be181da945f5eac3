package dev.faultline.models.schemes.arc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.Scheme;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.models.testing.Raised;
import dev.faultline.models.testing.SchemeRuns;
import dev.faultline.models.testing.TimedThread;
import dev.faultline.trace.event.AccessBits;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArcTwinTest {
  /** With more cores the two may pick different rivals, of the several that an exception has. */
  private static final int CORES_WITH_ONE_RIVAL = 2;

  @Test
  void agreesWithThePlainTwinOnEveryLatencyByteAndException() {
    Set<ExceptionKind> kinds = new HashSet<>();
    for (int seed = 0; seed < 48; seed++) {
      compare(seed, 2 + seed % 3).forEach(raised -> kinds.add(raised.kind()));
    }
    assertThat(kinds).hasSize(3);
  }

  private static List<Raised> compare(int seed, int cores) {
    int signatureBits = (seed & 4) == 0 ? 112 : 16;
    boolean defers = seed % 4 != 0;
    Settings settings =
        SchemeRuns.settings(
            new ArcType(),
            "machine.bandwidth=0",
            "machine.l1-kb=1",
            "machine.l1-ways=2",
            "machine.l2-kb=2",
            "machine.l2-ways=2",
            "machine.shared-kb=64",
            "arc.signature-bits=" + signatureBits,
            "arc.defer-write-backs=" + defers);
    FakeHost host = new FakeHost(cores);
    Scheme fast = new Arc(settings, host, new SiteLists(16));
    PlainArc plain = new PlainArc(cores, signatureBits, defers);
    List<TimedThread> threads =
        IntStream.range(0, cores).mapToObj(id -> new TimedThread(id, id)).toList();
    // A core hears of writes only once it exists.
    threads.forEach(thread -> fast.threadStarted(thread));
    Random random = new Random(seed);
    for (int step = 0; step < 3000; step++) {
      TimedThread thread = threads.get(random.nextInt(cores));
      if (random.nextInt(seed < 24 ? 5 : 60) == 0) {
        assertThat(thread.endRegion(fast)).isEqualTo(plain.endRegion(thread.id()));
      } else {
        long address = 64L * random.nextInt(1 + random.nextInt(70)) + random.nextInt(24);
        int size = 1 + random.nextInt(8);
        boolean write = random.nextInt(3) == 0;
        int site = random.nextInt(9);
        assertThat(thread.access(fast, address, size | (write ? AccessBits.WRITE : 0), site))
            .isEqualTo(plain.access(thread.id(), address, size, write, site));
      }
      assertThat(host.raised.size()).isEqualTo(plain.raised.size());
    }
    assertThat(Hierarchy.trafficBytes(SchemeRuns.measure(fast))).isEqualTo(plain.bytes);
    if (cores == CORES_WITH_ONE_RIVAL) {
      assertThat(host.raised).containsExactlyInAnyOrderElementsOf(plain.raised);
    }
    return host.raised;
  }
}
