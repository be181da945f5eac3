package dev.faultline.models.schemes.drfx;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SignaturesTest {
  private static Signatures of(long address, int size, boolean write) {
    Signatures signatures = new Signatures(1024, 64);
    signatures.add(address, size, write);
    return signatures;
  }

  @Test
  void conflictNeedsAWrite() {
    assertThat(of(0x1000, 4, false).mayConflict(of(0x1000, 4, false))).isFalse();
    assertThat(of(0x1000, 4, false).mayConflict(of(0x1000, 4, true))).isTrue();
    assertThat(of(0x1000, 4, true).mayConflict(of(0x1000, 4, false))).isTrue();
    assertThat(of(0x1000, 4, true).mayConflict(of(0x1000, 4, true))).isTrue();
  }

  @Test
  void accessThatCrossesLinesIsInBoth() {
    assertThat(of(0x103e, 4, true).mayConflict(of(0x1040, 1, false))).isTrue();
    assertThat(of(0x103c, 4, true).mayConflict(of(0x1040, 1, false))).isFalse();
  }

  /** Sets of 8 share a bit in a bank of 512 with probability 0.118, and in both with 0.014. */
  @Test
  void falsePositivesAreThoseOfTwoIndependentBanks() {
    Random random = new Random(1);
    int positives = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      Signatures writer = new Signatures(1024, 64);
      Signatures reader = new Signatures(1024, 64);
      long start = 64L * random.nextInt(1 << 20);
      for (int line = 0; line < 8; line++) {
        writer.add(start + 64 * line, 8, true);
        reader.add(start + (8 << 20) + 64 * line, 8, false);
      }
      positives += writer.mayConflict(reader) ? 1 : 0;
    }
    assertThat(positives / 20_000.0).isBetween(0.010, 0.018);
  }

  @Test
  void encodingTakesTenBitsARunAndNeverMuchMoreThanTheRawBits() {
    Signatures signatures = of(0x1000, 4, true);
    assertThat(signatures.rawBytes()).isEqualTo(256);
    assertThat(signatures.encodedBytes()).as("two counts and two runs").isEqualTo(5);
    for (int line = 0; line < 500; line++) {
      signatures.add(64L * line, 1, true);
    }
    assertThat(signatures.encodedBytes()).as("two counts and 1,024 bits").isEqualTo(131);
  }
}
