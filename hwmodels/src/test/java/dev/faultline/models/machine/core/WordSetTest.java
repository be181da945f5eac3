package dev.faultline.models.machine.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.event.AccessBits;
import org.junit.jupiter.api.Test;

class WordSetTest {
  @Test
  void anAccessTouchesAWordExactlyWhenTheirBytesMeet() {
    for (long start = 0x1000; start < 0x1040; start += 4) {
      WordSet words = new WordSet();
      words.add(start >>> WordSet.WORD_SHIFT);
      for (int size = 1; size <= AccessBits.MAX_SIZE; size++) {
        assertThat(words.isTouchedBy(start - size, size)).isFalse();
        assertThat(words.isTouchedBy(start - size + 1, size)).isTrue();
        assertThat(words.isTouchedBy(start + 3, size)).isTrue();
        assertThat(words.isTouchedBy(start + 4, size)).isFalse();
      }
    }
  }
}
