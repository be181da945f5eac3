package dev.faultline.models.metadata.shadow;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FootprintTest {
  private final Footprint.Pool pool = new Footprint.Pool(1);

  @Test
  void keepsReadsAndWritesApartAndASmallFootprintSurvives() {
    Footprint footprint = pool.take();
    footprint.get(130, true)[Footprint.index(130)] = 7;
    footprint.expire();
    assertThat(footprint.peek(130, 1)[2]).isEqualTo(7);
    assertThat(footprint.find(130, false)[2]).isZero();
  }

  @Test
  void sheetsThatALargeRegionGaveUpComeBackBlank() {
    Footprint first = pool.take();
    Footprint second = pool.take();
    int lines = 40_000 * Footprint.SHEET_LINES;
    for (long line = 0; line < lines; line += 63) {
      first.get(line, false)[Footprint.index(line)] = line + 1;
    }
    assertThat(first.find(63, false)[63]).isEqualTo(64);
    first.expire();
    long seen = 0;
    for (long line = 0; line < lines; line++) {
      int index = Footprint.index(line);
      seen |=
          second.get(line, true)[index]
              | first.peek(line, 0)[index]
              | first.find(line, false)[index];
      second.get(line, true)[index] = -1;
    }
    assertThat(seen).isZero();
  }
}
