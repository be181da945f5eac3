package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.schedule.Directions;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Says what each try is to do. The first ones flip the races and close the lock cycles. Then tries
 * that hold one thread, or all, at each site in turn alternate with random ones: POS and PCT, which
 * each find a bug with a known chance, and POS with holds.
 */
final class Tactics {
  /** After this many aimed tries in a row, they get only every other one. */
  private static final int FIRST_AIMS = 16;

  private static final int MAX_DEPTH = 4;
  private static final int EARLY_WAKES = 16;

  /** A longer run's random tries each take on about this many steps of it. */
  private static final long STEPS_OF_TRY = 20_000;

  private final Knowledge knowledge;
  private final SplittableRandom random;
  private int count;
  private int randomCount;

  Tactics(Knowledge knowledge, long seed) {
    this.knowledge = knowledge;
    random = new SplittableRandom(seed);
  }

  /** Fills in the directions of the next try. */
  Directions next(Directions run) {
    run.seed = random.nextLong() | 1;
    run.pairs = knowledge.openPairs();
    boolean mayAim = count++ % 2 == 0;
    if (!knowledge.aims.isEmpty() && (mayAim || count <= FIRST_AIMS)) {
      run.holds = knowledge.aims.remove();
    } else if (!knowledge.sweeps.isEmpty() && mayAim) {
      run.holds = List.of(knowledge.sweeps.remove().hold());
    } else {
      randomise(run, randomCount++ % 4);
    }
    return run;
  }

  private void randomise(Directions run, int way) {
    run.strategy = way == 1 ? Protocol.Strategy.STRATEGY_PCT : Protocol.Strategy.STRATEGY_POS;
    run.depth = 1 + random.nextInt(MAX_DEPTH);
    run.earlyWakes = random.nextInt(3) == 0 ? EARLY_WAKES : 0;
    if (way != 1 && run.usualSteps > STEPS_OF_TRY && random.nextBoolean()) {
      run.firstStep = random.nextLong(run.usualSteps);
    }
    if (way >= 2 && !knowledge.visits.isEmpty()) {
      List<Map.Entry<Long, Long>> sites = List.copyOf(knowledge.visits.entrySet());
      run.holds = Stream.generate(() -> anyHold(sites)).limit(way - 1L).toList();
    }
  }

  private Directions.Hold anyHold(List<Map.Entry<Long, Long>> sites) {
    Map.Entry<Long, Long> site = sites.get(random.nextInt(sites.size()));
    long partner = random.nextBoolean() ? 0 : sites.get(random.nextInt(sites.size())).getKey();
    long passes = random.nextBoolean() ? 0 : random.nextLong(Math.max(1, site.getValue()));
    return new Directions.Hold(
        site.getKey(),
        partner,
        passes,
        Protocol.HOLD_PROMPT | (random.nextBoolean() ? Protocol.HOLD_ALL : 0));
  }
}
