package dev.faultline.models.schemes.hb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.schemes.hb.PlainPrecedence.Race;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class WeakCausalPrecedenceTest {
  private static final long X = 0x1000;
  private static final long Y = 0x2000;
  private static final int THREADS = 4;
  private static final int LOCKS = 3;

  private final FakeHost host = new FakeHost(THREADS);
  private final Driver driver =
      new Driver(
          THREADS,
          new WeakCausalPrecedence(new RaceHistory(host, new SiteLists(), SuspectWords.ALL)));

  @Test
  void randomTracesGiveTheRacingAccessesOfTheDefinitionAndAllThatHbReports() {
    int predicting = 0;
    int usingRuleB = 0;
    for (int seed = 0; seed < 6_000; seed++) {
      FakeHost weak = new FakeHost(THREADS);
      FakeHost strong = new FakeHost(THREADS);
      PlainPrecedence plain = new PlainPrecedence();
      play(
          new Random(seed),
          new Driver(
              THREADS,
              new WeakCausalPrecedence(new RaceHistory(weak, new SiteLists(4), SuspectWords.ALL)),
              new HappensBefore(new RaceHistory(strong, new SiteLists(4), SuspectWords.ALL)),
              plain));
      Set<Race> found = races(weak);
      assertThat(plain.races.containsAll(found)).as("seed %d", seed).isTrue();
      assertThat(found.containsAll(races(strong))).as("seed %d", seed).isTrue();
      assertThat(sites(found)).as("seed %d", seed).isEqualTo(sites(plain.races));
      predicting += found.stream().anyMatch(Race::predicted) ? 1 : 0;
      usingRuleB += plain.usesOfRuleB > 0 ? 1 : 0;
    }
    assertThat(predicting).isGreaterThan(1_000);
    assertThat(usingRuleB).isGreaterThan(200);
  }

  @Test
  void sectionsOnOtherBytesOfOneLineCommute() {
    driver.write(0, X, 4, 1).lock(0, 0, 2).write(0, Y, 1, 3).unlock(0, 0, 4);
    driver.lock(1, 0, 5).write(1, Y + 1, 1, 6).unlock(1, 0, 7).read(1, X, 4, 8);
    assertThat(races(host)).containsExactly(new Race("RAW", 8, 1, true));
    assertThat(driver.measure().metrics())
        .anyMatch(metric -> metric.name().equals("free_hand_overs") && metric.value() == 100);
  }

  @Test
  void aLockThatAnotherThreadGivesUpIsASignal() {
    driver.lock(0, 0, 1).write(1, X, 4, 2).unlock(1, 0, 3).lock(0, 0, 4).read(0, X, 4, 5);
    assertThat(host.raised).isEmpty();
  }

  @Test
  void aSectionThatLeavesTheWindowFollowsAllEarlierOnes() {
    driver.write(0, X, 4, 1).lock(0, 0, 2).unlock(0, 0, 3);
    driver.lock(1, 0, 4).release(1, 0).unlock(1, 0, 5).read(1, X, 4, 6);
    assertThat(host.raised).isEmpty();
  }

  @Test
  void aLockWhoseHolderDiedStillOrders() {
    driver.write(0, X, 4, 1).lock(0, 0, 2).unlock(0, 0, 3).lock(1, 0, 4).write(1, Y, 4, 5).exit(1);
    driver.lock(2, 0, 6).read(2, X, 4, 7).unlock(2, 0, 8);
    assertThat(host.raised).isEmpty();
  }

  @Test
  void ruleBHoldsForASectionThatHasLeftTheQueue() {
    driver.lock(0, 0, 1).release(0, 9).write(0, X, 4, 2).unlock(0, 0, 3);
    for (int i = 0; i < 2 * LockHistory.MAX_PENDING; i++) {
      driver.lock(1, 0, 4).release(1, 8).unlock(1, 0, 5);
    }
    driver.acquire(2, 9).lock(2, 0, 6).unlock(2, 0, 7).read(2, X, 4, 8);
    assertThat(host.raised).isEmpty();
  }

  @Test
  void ruleBPassesOnWhatASectionLearntAfterItsLastAccess() {
    driver.write(0, X, 4, 1).release(0, 8);
    driver.lock(1, 0, 2).release(1, 9).acquire(1, 8).unlock(1, 0, 3);
    driver.acquire(2, 9).lock(2, 0, 4).unlock(2, 0, 5).read(2, X, 4, 6);
    assertThat(host.raised).isEmpty();
  }

  /** Locks may nest, overlap and recur. Threads run in bursts, so that locks often hide races. */
  static void play(Random random, Driver driver) {
    List<List<Integer>> held = new ArrayList<>();
    while (held.size() < THREADS) {
      held.add(new ArrayList<>());
    }
    int span = 4 << random.nextInt(6);
    int accessPercent = 15 + random.nextInt(40);
    int thread = 0;
    for (int step = 0; step < 120; step++) {
      thread = random.nextInt(6) == 0 ? random.nextInt(step < 60 ? THREADS - 1 : THREADS) : thread;
      List<Integer> own = held.get(thread);
      int lock = random.nextInt(LOCKS);
      if (step == 59) {
        driver.fork(thread, THREADS - 1);
      } else if (random.nextInt(100) < accessPercent) {
        int kind =
            List.of(AccessBits.ATOMIC, AccessBits.UNCHECKED, 0)
                .get(Math.min(2, random.nextInt(16)));
        int write = random.nextInt(3) == 0 ? AccessBits.WRITE : 0;
        long address = X - span / 2 + random.nextInt(span);
        driver.access(thread, address, (1 + random.nextInt(4)) | write | kind, step);
      } else if (random.nextInt(30) == 0) {
        driver.release(thread, LOCKS);
      } else if (random.nextInt(30) == 0) {
        driver.acquire(thread, lock + 1);
      } else if (!own.isEmpty() && random.nextInt(5) < 3) {
        driver.unlock(thread, own.remove(random.nextInt(own.size())), step);
      } else if (held.stream().allMatch(locks -> locks == own || !locks.contains(lock))) {
        own.add(lock);
        driver.lock(thread, lock, step);
      }
    }
    driver.exit(1).join(0, 1).write(0, X - 4, 8, 120);
  }

  private static Set<Race> races(FakeHost found) {
    return found.raised.stream()
        .map(r -> new Race(r.kind().name(), r.site(), r.otherSite(), r.kind().predicted()))
        .collect(Collectors.toSet());
  }

  private static Set<Long> sites(Set<Race> races) {
    return races.stream().map(Race::site).collect(Collectors.toSet());
  }
}
