package dev.faultline.models.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.schemes.ce.Rig.Variant;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.Raised;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Seeded traces on tiny caches, with context switches, reused cores and reused memory. */
@Tag("thorough")
class RandomTracesTest {
  private static final int TRACES = 10_000;

  @Test
  void theFirstExceptionIsTheReferencesAndEveryLaterOneIsAConflict() {
    int raising = 0;
    for (int seed = 0; seed < TRACES; seed++) {
      Rig rig = play(Variant.WHOLE, seed);
      assertThat(agrees(rig)).as("seed %d raised %s", seed, rig.host.raised).isTrue();
      for (Raised e : rig.host.raised) {
        Raised firstByte =
            new Raised(
                e.kind(), e.address(), 1, e.thread(), e.site(), e.otherThread(), e.otherSite());
        assertThat(rig.reference.conflicts.contains(firstByte)).as("seed %d: %s", seed, e).isTrue();
      }
      raising += rig.host.raised.isEmpty() ? 0 : 1;
    }
    assertThat(raising).isBetween(TRACES / 4, TRACES * 19 / 20);
  }

  @Test
  void theyDisagreeWithoutTheDowngrade() {
    assertThat(alwaysAgrees(Variant.WITHOUT_DOWNGRADE)).isFalse();
  }

  @Test
  void theyDisagreeWithoutTheSpill() {
    assertThat(alwaysAgrees(Variant.WITHOUT_SPILL)).isFalse();
  }

  @Test
  void theBaselineIsTheTrafficOfPlainMoesi() {
    for (int seed = 0; seed < 1_000; seed++) {
      Random random = new Random(seed);
      CacheGeometry geometry = geometry(random);
      PlainMoesi plain = new PlainMoesi(geometry);
      Rig rig = new Rig(Variant.WHOLE, geometry, Integer.MAX_VALUE, plain);
      rig.driver.playRandom(random, 3, 8 * geometry.lineBytes(), 100);
      List<Traffic> traffic = rig.driver.measure().trafficClasses();
      assertThat(traffic.stream().mapToLong(Traffic::baselineBytes).sum())
          .as("seed %d", seed)
          .isEqualTo(plain.bytes);
    }
  }

  private static boolean alwaysAgrees(Variant variant) {
    return IntStream.range(0, TRACES).allMatch(seed -> agrees(play(variant, seed)));
  }

  private static boolean agrees(Rig rig) {
    List<Set<Raised>> expected = rig.reference.exceptions;
    List<Raised> raised = rig.host.raised;
    return expected.isEmpty() || raised.isEmpty()
        ? expected.isEmpty() && raised.isEmpty()
        : expected.get(0).contains(raised.get(0));
  }

  private static Rig play(Variant variant, int seed) {
    Random random = new Random(seed);
    CacheGeometry geometry = geometry(random);
    int live = 2 + random.nextInt(4);
    int cores = random.nextBoolean() ? 1 + random.nextInt(live) : Integer.MAX_VALUE;
    Rig rig = new Rig(variant, geometry, cores);
    // Most conflicts are left out, so that the first one comes after a long history.
    int odds = 1 << random.nextInt(6);
    Driver.Admission fewConflicts =
        (thread, address, bits) ->
            !rig.reference.wouldConflict(thread, address, bits) || random.nextInt(odds) == 0;
    rig.driver.playRandom(random, live, 8 << random.nextInt(7), 100, fewConflicts);
    return rig;
  }

  private static CacheGeometry geometry(Random random) {
    return new CacheGeometry(1 << random.nextInt(3), 1 + random.nextInt(3), 2 << random.nextInt(6));
  }
}
