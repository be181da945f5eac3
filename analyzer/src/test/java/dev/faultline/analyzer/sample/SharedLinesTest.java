package dev.faultline.analyzer.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SharedLinesTest {
  private static final int CAPACITY = 4096;

  @Test
  void listsTheLatestLinesAsAnLruCacheWouldButForAGeneration() {
    SharedLines lines = new SharedLines(CAPACITY);
    LinkedHashSet<Long> oldestFirst = new LinkedHashSet<>();
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      long line = random.nextInt(random.nextBoolean() ? 1000 : 20_000);
      lines.add(miss(line));
      oldestFirst.remove(line);
      oldestFirst.add(line);
    }
    List<Long> expected = new ArrayList<>(oldestFirst);
    Collections.reverse(expected);

    long[] listed = lines.list(lines.held);

    assertThat(listed.length).isBetween(CAPACITY - 512, CAPACITY);
    for (int place = 0; place < listed.length; place++) {
      assertThat(expected.indexOf(listed[place] >>> SharedLines.FLAG_BITS))
          .isCloseTo(place, within(512));
    }
  }

  @Test
  void aLineLosesItsFlagsWhenItLeaves() {
    SharedLines lines = new SharedLines(CAPACITY);
    lines.add(miss(0));
    LineTouch spilling = miss(1);
    spilling.spilled.add(0);
    lines.add(spilling);
    lines.add(miss(0));
    assertThat(lines.isSpilled(0)).isTrue();

    LongStream.rangeClosed(1, CAPACITY).forEach(line -> lines.add(miss(line)));
    lines.add(miss(0));

    assertThat(lines.isSpilled(0)).isFalse();
  }

  private static LineTouch miss(long line) {
    LineTouch touch = new LineTouch();
    touch.line = line;
    touch.outcome = LineTouch.Outcome.MISS;
    return touch;
  }
}
