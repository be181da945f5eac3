package dev.faultline.models.schemes.hb;

import static dev.faultline.models.result.ExceptionKind.RAW;
import static dev.faultline.models.result.ExceptionKind.WAR;
import static dev.faultline.models.result.ExceptionKind.WAW;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.models.testing.FakeThread;
import dev.faultline.models.testing.Raised;
import dev.faultline.trace.event.AccessBits;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class HappensBeforeTest {
  private static final long X = 0x1000;
  private static final int THREADS = 20_001;

  private final FakeHost host = new FakeHost(THREADS);
  private final SiteLists lists = new SiteLists(64);
  private final HappensBefore scheme =
      new HappensBefore(new RaceHistory(host, lists, SuspectWords.ALL));
  private final Driver driver = new Driver(THREADS, scheme);

  @Test
  void randomTracesGiveExactlyTheRacingAccessesAndAllPairsThatFastTrackNames() {
    int racy = 0;
    for (int seed = 0; seed < 3_000; seed++) {
      Random random = new Random(seed);
      int steps = seed % 20 == 0 ? 400 : 60;
      int live = seed % 40 == 0 ? 30 : 2 + random.nextInt(4);
      FakeHost found = new FakeHost(steps + live);
      PlainVectorClocks all = new PlainVectorClocks();
      PlainFastTrack fastTrack = new PlainFastTrack();
      new Driver(
              steps + live,
              new HappensBefore(new RaceHistory(found, new SiteLists(4), SuspectWords.ALL)),
              all,
              fastTrack)
          .playRandom(random, live, 8 << random.nextInt(8), steps);

      Set<Raised> real = new HashSet<>(all.races);
      assertThat(found.raised).as("seed %d", seed).allMatch(race -> real.contains(firstByte(race)));
      Set<List<Object>> unnamed = pairs(fastTrack.races);
      unnamed.removeAll(pairs(found.raised));
      assertThat(unnamed).as("seed %d", seed).isEmpty();
      assertThat(found.raised.stream().map(Raised::site).distinct().toList())
          .as("seed %d", seed)
          .isEqualTo(all.races.stream().map(Raised::site).distinct().toList());
      racy += real.isEmpty() ? 0 : 1;
    }
    assertThat(racy).isBetween(1_000, 2_900);
  }

  @Test
  void aRaceOutlivesItsRegionsAndNamesItsBytes() {
    driver.write(0, X, 8, 1).release(0, 0).acquire(1, 1).read(1, X + 6, 4, 2).write(1, X + 8, 1, 3);
    assertThat(host.raised).containsExactly(new Raised(RAW, X + 6, 2, 1, 2, 0, 1));
  }

  @Test
  void everySiteThatTouchesRacingBytesIsNamed() {
    driver.read(0, X, 4, 1).read(1, X, 4, 2).write(2, X, 4, 3).write(2, X, 4, 4).read(0, X, 4, 5);
    assertThat(pairs(host.raised))
        .containsExactlyInAnyOrder(
            List.of(WAR, 3L, 1L),
            List.of(WAR, 3L, 2L),
            List.of(WAR, 4L, 1L),
            List.of(WAR, 4L, 2L),
            List.of(RAW, 5L, 3L),
            List.of(RAW, 5L, 4L));
  }

  @Test
  void anAtomicAccessIsCheckedButLeavesNoHistory() {
    int atomicWrite = 4 | AccessBits.ATOMIC | AccessBits.WRITE;
    driver.access(0, X, atomicWrite, 1).write(1, X, 4, 2).access(0, X, atomicWrite, 3);
    assertThat(host.raised).containsExactly(new Raised(WAW, X, 4, 0, 3, 1, 2));
  }

  @Test
  void aResetObjectOrdersNothing() {
    driver.write(0, X, 4, 1).release(0, 700).acquire(1, 700).read(1, X, 4, 2);
    scheme.reset(700);
    scheme.acquire(new FakeThread(2, 2), 700);
    driver.read(2, X, 4, 3);
    assertThat(host.raised).containsExactly(new Raised(RAW, X, 4, 2, 3, 0, 1));
  }

  @Test
  void oneUnjoinedReaderAmongTwentyThousandIsFoundInLittleMemory() {
    int stray = 777;
    for (int child = 1; child < THREADS; child++) {
      driver.fork(0, child).read(child, X, 8, child).exit(child);
      if (child != stray) {
        driver.join(0, child);
      }
    }
    driver.write(0, X, 8, 0);
    assertThat(host.raised).containsExactly(new Raised(WAR, X, 8, 0, 0, stray, stray));
    assertThat(lists.peakSize()).isLessThan(1_000);
  }

  @Test
  void memoryDoesNotGrowWithTheNumberOfEpochs() {
    for (int round = 0; round < 50_000; round++) {
      int thread = round % 3;
      driver.read(thread, X, 8, 1).acquire(thread, 0).write(thread, X + 8, 8, 2).release(thread, 0);
    }
    assertThat(host.raised).isEmpty();
    assertThat(lists.peakSize()).isLessThan(1_000);
  }

  private static Raised firstByte(Raised race) {
    return new Raised(
        race.kind(),
        race.address(),
        1,
        race.thread(),
        race.site(),
        race.otherThread(),
        race.otherSite());
  }

  private static Set<List<Object>> pairs(List<Raised> races) {
    return races.stream()
        .map(race -> List.<Object>of(race.kind(), race.site(), race.otherSite()))
        .collect(Collectors.toCollection(HashSet::new));
  }
}
