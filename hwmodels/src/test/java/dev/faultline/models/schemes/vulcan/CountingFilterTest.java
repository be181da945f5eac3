package dev.faultline.models.schemes.vulcan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class CountingFilterTest {
  private static boolean mayHold(CountingFilter filter, long address) {
    return filter.mayHold(new int[] {H3.of(address / 4)}, 1) != 0;
  }

  @Test
  void holdsEveryWordOfAnAccessUntilItsLastEntryLeaves() {
    CountingFilter filter = new CountingFilter(128);
    for (int entry = 0; entry < 5; entry++) {
      filter.update(0x13fe, 8, 1);
    }
    for (int entry = 0; entry < 5; entry++) {
      for (long address = 0x13f8; address <= 0x1408; address += 4) {
        assertThat(mayHold(filter, address)).isEqualTo(address >= 0x13fc && address <= 0x1404);
      }
      filter.update(0x13fe, 8, -1);
    }
    assertThat(mayHold(filter, 0x1400)).isFalse();
  }

  @Test
  void hashIsLinearAndAgreesWithItsShortCut() {
    Random random = new Random(1);
    for (int trial = 0; trial < 1000; trial++) {
      long word = random.nextLong() >>> 18;
      long other = trial % 2 == 0 ? word + random.nextInt(17) : random.nextLong() >>> 18;
      assertThat(H3.of(word ^ other))
          .isEqualTo(H3.of(word) ^ H3.of(other))
          .isEqualTo(H3.of(other, word, H3.of(word)) ^ H3.of(word));
    }
  }
}
