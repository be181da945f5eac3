package dev.faultline.models.schemes.ce;

import static dev.faultline.models.result.ExceptionKind.RAW;
import static dev.faultline.models.result.ExceptionKind.WAR;
import static dev.faultline.models.result.ExceptionKind.WAW;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.schemes.ce.Rig.Variant;
import dev.faultline.models.testing.Raised;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The paper's Figure 1 and section 4.3.3. In a bit vector, 1 is byte 0 and 2 is byte 1. */
class PaperExamplesTest {
  private static final int A = 0;
  private static final int B = 1;
  private static final int C = 2;

  @Test
  void figure1RaisesOnYButNotOnTheDistantRaceOnX() {
    long x = 0x100;
    long y = 0x200;
    Rig rig = new Rig(Variant.WHOLE, new CacheGeometry(128, 8, 32), 2);
    rig.driver.acquire(0, 0).write(0, x, 4, 1).release(0, 0);
    rig.driver.acquire(0, 1).read(0, y, 4, 2);
    rig.driver.acquire(1, 2).read(1, x, 4, 3).write(1, y, 4, 4);
    assertThat(rig.host.raised).containsExactly(new Raised(WAR, y, 4, 1, 4, 0, 2));
  }

  @Test
  void figure3aPassesWriteBitsThroughAThirdCache() {
    Rig rig = new Rig(Variant.WHOLE, Rig.ONE_LINE, 3);
    rig.driver.write(A, 0, 1, 1).write(B, 1, 1, 2);
    assertThat(rig.line(A)).isEqualTo("I 01 00");
    assertThat(rig.line(B)).isEqualTo("M 02 01");
    assertThat(rig.host.raised).isEmpty();
    rig.driver.read(C, 0, 1, 3);
    assertThat(rig.line(B)).isEqualTo("O 02 01");
    assertThat(rig.line(C)).isEqualTo("S 10 03");
    assertThat(rig.host.raised).containsExactly(new Raised(RAW, 0, 1, C, 3, A, 1));
  }

  @Test
  void figure3bFindsTheSecondReaderThroughTheDowngrade() {
    Rig rig = figure3b(Variant.WHOLE);
    assertThat(rig.line(B)).isEqualTo("O 02 00");
    rig.driver.write(B, 0, 1, 4);
    assertThat(rig.line(B)).isEqualTo("M 03 10");
    assertThat(rig.host.raised).containsExactly(new Raised(WAR, 0, 1, B, 4, A, 1));
  }

  @Test
  void figure3bMissesItWithoutTheDowngrade() {
    Rig rig = figure3b(Variant.WITHOUT_DOWNGRADE);
    rig.driver.write(B, 0, 1, 4);
    assertThat(rig.reference.exceptions).hasSize(1);
    assertThat(rig.host.raised).isEmpty();
  }

  @Test
  void figure3cFetchesEvictedBitsFromTheGlobalTable() {
    Rig rig = figure3c(Variant.WHOLE);
    assertThat(rig.line(A)).isEqualTo("absent");
    assertThat(rig.line(B)).isEqualTo("M 02 01");
    SavedBits saved = rig.protocol.table.find(rig.scheme.cache(A).region(), 0);
    assertThat(Objects.requireNonNull(saved).suppliedLines).isEqualTo(1);
    assertThat(rig.host.raised).isEmpty();
    rig.driver.write(B, 0, 1, 3);
    assertThat(rig.host.raised).containsExactly(new Raised(WAW, 0, 1, B, 3, A, 1));
  }

  @Test
  void figure3cMissesItWithoutTheSpill() {
    Rig rig = figure3c(Variant.WITHOUT_SPILL);
    rig.driver.write(B, 0, 1, 3);
    assertThat(rig.reference.exceptions).hasSize(1);
    assertThat(rig.host.raised).isEmpty();
  }

  private static Rig figure3b(Variant variant) {
    Rig rig = new Rig(variant, Rig.ONE_LINE, 3);
    rig.driver.read(A, 0, 1, 1).read(C, 0, 1, 2).write(B, 1, 1, 3);
    assertThat(rig.line(B)).isEqualTo("M 02 10");
    rig.driver.endRegion(C);
    return rig;
  }

  private static Rig figure3c(Variant variant) {
    Rig rig = new Rig(variant, Rig.ONE_LINE, 3);
    rig.driver.write(A, 0, 1, 1);
    rig.evict(A);
    rig.driver.write(B, 1, 1, 2);
    return rig;
  }
}
