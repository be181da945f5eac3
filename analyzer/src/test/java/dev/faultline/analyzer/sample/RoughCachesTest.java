package dev.faultline.analyzer.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.machine.core.Residence;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoughCachesTest {
  private static final int CORES = 3;
  private static final int WAYS = 8;

  /** The twin has one set for each core: whether each line is dirty, the oldest first. */
  @Test
  void holdTheLinesAndTheDirtOfCoherentLruCaches() {
    RoughCaches caches = new RoughCaches(WAYS, new SharedLines(0));
    List<Map<Long, Boolean>> twin =
        Stream.<Map<Long, Boolean>>generate(LinkedHashMap::new).limit(CORES).toList();
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      LineTouch touch = touch(random.nextInt(CORES), random.nextInt(20), random.nextInt(6) == 0);
      Map<Long, Boolean> own = twin.get(touch.core);
      Boolean wasDirty = own.remove(touch.line);
      for (Map<Long, Boolean> other : twin) {
        other.computeIfPresent(touch.line, (line, dirty) -> touch.written != 0 ? null : false);
      }
      if (own.size() == WAYS) {
        own.remove(own.keySet().iterator().next());
      }
      own.put(touch.line, touch.written != 0 || Boolean.TRUE.equals(wasDirty));

      caches.add(touch);

      assertThat(touch.outcome == Outcome.MISS).isEqualTo(wasDirty == null);
      assertThat(caches.ofCores.get(touch.core).contents())
          .map(line -> Map.entry(line.line(), line.isDirty(Residence.PLAIN)))
          .containsExactlyElementsOf(own.entrySet());
    }
  }

  @Test
  void aContextSwitchSpillsTheOpenRegionAndTakesAllGrants() {
    RoughCaches caches = new RoughCaches(WAYS, new SharedLines(0));
    caches.add(touch(0, 1, true));
    LineTouch inNextRegion = touch(0, 2, true);
    inNextRegion.region = 1;
    caches.add(inNextRegion);
    LineTouch contextSwitch = new LineTouch();
    contextSwitch.slot = 1;
    contextSwitch.interrupts = true;

    caches.add(contextSwitch);

    assertThat(contextSwitch.spilled.toArray()).containsExactly(2);
    assertThat(caches.ofCores.get(0).contents())
        .allMatch(line -> line.readable() == 0 && line.isDirty(Residence.PLAIN))
        .map(line -> line.present(Residence.UNTIL_SWITCH))
        .containsExactly(-1L, 0L);
  }

  private static LineTouch touch(int core, long line, boolean writes) {
    LineTouch touch = new LineTouch();
    touch.core = core;
    touch.slot = core;
    touch.line = line;
    touch.read = writes ? 0 : 1;
    touch.written = writes ? 1 : 0;
    return touch;
  }
}
