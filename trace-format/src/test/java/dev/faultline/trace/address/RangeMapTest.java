package dev.faultline.trace.address;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RangeMapTest {
  @Test
  void agreesWithAnArray() {
    SplittableRandom random = new SplittableRandom(1);
    RangeMap<Integer> map = new RangeMap<>(value -> value % 3 != 0);
    Integer[] plain = new Integer[2020];
    for (int value = 0; value < 4000; value++) {
      int start = random.nextInt(2000);
      // Mostly short ranges fill many leaves, and a long one empties some.
      int end =
          Math.min(
              plain.length, start + 1 + random.nextInt(value % 1000 == 999 ? 2000 : 1 + value % 5));
      Integer next = random.nextInt(3) == 0 ? null : value;
      var before =
          Arrays.stream(plain, start, end).filter(Objects::nonNull).collect(Collectors.toSet());
      assertThat(map.overlapping(start, end)).map(RangeMap.Range::value).hasSameElementsAs(before);
      assertThat(next == null ? map.remove(start, end) : map.put(start, end, next))
          .hasSameElementsAs(before);
      Arrays.fill(plain, start, end, next);
      assertThat(map.countedBytes())
          .isEqualTo(Arrays.stream(plain).filter(v -> v != null && v % 3 != 0).count());
      assertThat(IntStream.range(0, plain.length).mapToObj(map::get).toArray()).isEqualTo(plain);
      long after = map.nextStart(start);
      assertThat(
              map.overlapping(start, Long.MAX_VALUE).stream()
                  .mapToLong(RangeMap.Range::start)
                  .filter(at -> at > start)
                  .findFirst()
                  .orElse(Long.MAX_VALUE))
          .isEqualTo(after);
    }
  }
}
