package dev.faultline.trace.address;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RangeMapTest {
  @Test
  void agreesWithAnArray() {
    SplittableRandom random = new SplittableRandom(1);
    RangeMap<Integer> map = new RangeMap<>(value -> value % 3 != 0);
    Integer[] plain = new Integer[200];
    for (int value = 0; value < 2000; value++) {
      int start = random.nextInt(180);
      int end = start + 1 + random.nextInt(20);
      Integer next = random.nextInt(3) == 0 ? null : value;
      var before =
          Arrays.stream(plain, start, end).filter(Objects::nonNull).collect(Collectors.toSet());
      assertThat(map.overlapping(start, end)).map(RangeMap.Range::value).hasSameElementsAs(before);
      assertThat(next == null ? map.remove(start, end) : map.put(start, end, next))
          .hasSameElementsAs(before);
      Arrays.fill(plain, start, end, next);
      assertThat(map.countedBytes())
          .isEqualTo(Arrays.stream(plain).filter(v -> v != null && v % 3 != 0).count());
      for (int address = 0; address < plain.length; address++) {
        assertThat(map.get(address)).isEqualTo(plain[address]);
      }
    }
  }
}
