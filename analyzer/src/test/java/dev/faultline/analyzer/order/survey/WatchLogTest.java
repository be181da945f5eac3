package dev.faultline.analyzer.order.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class WatchLogTest {
  @Test
  void moreWatchesThanARunHoldsComeBackInTheOrderThatTheyBegin() {
    SplittableRandom random = new SplittableRandom(1);
    List<Watch> watches = new ArrayList<>();
    List<String> read = new ArrayList<>();
    try (WatchLog log = new WatchLog()) {
      for (int number = 0; number < 300_000; number++) {
        Watch watch =
            new Watch(
                random.nextLong(1L << 47),
                1 << number % 4,
                number % 3 == 0,
                random.nextInt(100_000),
                number);
        watch.until = number % 2 == 0 ? watch.until : watch.from + number;
        watches.add(watch);
        log.end(watch);
      }
      for (PriorityQueue<WatchLog.Run> runs = log.read(); !runs.isEmpty(); ) {
        read.add(text(WatchLog.takeFirst(runs)));
      }
    }

    assertThat(read)
        .isEqualTo(
            watches.stream()
                .sorted(Comparator.comparingLong(watch -> watch.from))
                .map(WatchLogTest::text)
                .toList());
  }

  private static String text(Watch watch) {
    return watch.address
        + " "
        + watch.size
        + " "
        + watch.atomic
        + " "
        + watch.from
        + " "
        + watch.until;
  }
}
