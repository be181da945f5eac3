package dev.faultline.models.schemes.hb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.Implied;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.models.testing.FakeThread;
import dev.faultline.models.testing.Raised;
import dev.faultline.trace.event.AccessBits;
import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

/** The first pass suspects every word that has a race, and hardly any other. */
class SuspectFinderTest {
  private static final long X = 0x10000;

  private final SuspectWords suspects = new SuspectWords();
  private final SuspectFinder finder = new HappensBeforeType().search(suspects);
  private final Driver driver = new Driver(1000, finder.watcher());

  @Test
  void theSecondPassFindsAllThatHbFindsAlone() {
    assertBothPassesAgree(
        new HappensBeforeType(),
        (random, run) -> run.playRandom(random, 2 + random.nextInt(4), 8 << random.nextInt(8), 60));
  }

  @Test
  void theSecondPassFindsAllThatWcpFindsAlone() {
    assertBothPassesAgree(new WeakCausalPrecedenceType(), WeakCausalPrecedenceTest::play);
  }

  @Test
  void theSameHoldsForAtomicsAndFreedBlocksOfAnySize() {
    assertBothPassesAgree(
        new HappensBeforeType(),
        (random, run) -> {
          // Memory is freed once in a life.
          int freeing = random.nextInt(8);
          for (int step = 0; step < 12; step++) {
            int thread = random.nextInt(3);
            long address = X + 4096L * random.nextInt(3) - 4 * random.nextInt(3);
            long length = random.nextBoolean() ? 8 : 3 * 4096;
            int bits = 4 | AccessBits.MIXED | (random.nextBoolean() ? AccessBits.WRITE : 0);
            switch (step == freeing ? 0 : random.nextInt(7)) {
              case 0 ->
                  run.imply(
                      thread,
                      step == freeing ? Implied.FREE : Implied.WRITE,
                      address,
                      step == freeing ? length : 1,
                      step);
              case 1 -> run.imply(thread, Implied.READ, address, 1, step);
              case 2 -> run.forget(address, length);
              case 3 -> run.release(thread, 0).acquire(random.nextInt(3), 0);
              case 4 -> run.access(thread, address, bits | AccessBits.ATOMIC, step);
              default -> run.access(thread, address, bits, step);
            }
          }
        });
  }

  @Test
  void aBlockThatIsResizedAndFreedWithoutOrderRacesThoughNobodyTouchedIt() {
    driver.imply(0, Implied.FREE, X, 1 << 20, 1).imply(1, Implied.FREE, X, 1 << 21, 2).measure();
    FakeHost host = new FakeHost(2);
    new Driver(2, new HappensBeforeType().name(suspects, host))
        .imply(0, Implied.FREE, X, 1 << 20, 1)
        .imply(1, Implied.FREE, X, 1 << 21, 2);

    assertThat(host.raised)
        .startsWith(new Raised(ExceptionKind.WAW, X, 64, 1, 2, 0, 1))
        .allMatch(race -> race.site() == 2 && race.otherSite() == 1);
  }

  @Test
  void neighbouringBytesOfOtherThreadsAndEpochsAreNoSuspects() {
    for (int thread = 0; thread < 64; thread++) {
      driver.write(thread, X + thread, 1, 1).release(thread, thread);
    }
    driver.acquire(64, 7).read(64, X + 7, 1, 2).measure();
    assertThat(suspects.count()).isZero();

    driver.read(64, X + 8, 1, 3).measure();
    assertThat(suspects.count()).isOne();
    assertThat(suspects.meet(X + 8, 1)).isTrue();
  }

  @Test
  void aGroupThatCrossesALineIsCheckedOnBothSides() {
    finder.switchTo(new FakeThread(0, 0));
    finder.add(X - 8, 0xffL, 0xffL << 56);
    driver.write(1, X - 8, 1, 1).read(1, X + 55, 1, 2).write(1, X, 48, 3).measure();

    assertThat(suspects.count()).isEqualTo(2);
    assertThat(suspects.meet(X - 8, 1) && suspects.meet(X + 55, 1)).isTrue();
  }

  @Test
  void aLineWithTooManyReadersIsSuspectedAndNotForgotten() {
    for (int thread = 1; thread < 1000; thread++) {
      driver.read(thread, X, 8, 1);
    }
    driver.measure();
    assertThat(suspects.meet(X, 8)).isTrue();
  }

  @Test
  void aCompactedPageStillKnowsItsAccesses() {
    long end = X + (40_000L << SuspectPage.SHIFT);
    driver.imply(0, Implied.WRITE, X, end - X, 1).write(0, X + 64, 1, 2);
    driver.release(0, 0).write(0, X + 128, 1, 3).acquire(1, 0).read(1, X + 8192, 8, 4).measure();
    assertThat(suspects.count()).isZero();

    driver.read(1, X + 128, 1, 5).read(2, end - 8, 8, 6).measure();
    assertThat(suspects.count()).isEqualTo(2);
  }

  private static void assertBothPassesAgree(
      RaceDetectorType type, BiConsumer<Random, Driver> trace) {
    int racy = 0;
    int suspectedInVain = 0;
    for (int seed = 0; seed < 1500; seed++) {
      SuspectWords found = new SuspectWords();
      FakeHost alone = new FakeHost(100);
      Driver first =
          new Driver(100, type.search(found).watcher(), type.name(SuspectWords.ALL, alone));
      trace.accept(new Random(seed), first);
      first.measure();
      FakeHost second = new FakeHost(100);
      trace.accept(new Random(seed), new Driver(100, type.name(found, second)));

      assertThat(second.raised).as("seed %d", seed).isEqualTo(alone.raised);
      racy += alone.raised.isEmpty() ? 0 : 1;
      suspectedInVain += alone.raised.isEmpty() && found.count() > 0 ? 1 : 0;
    }
    assertThat(racy).isBetween(300, 1490);
    assertThat(suspectedInVain).isLessThan(75);
  }
}
