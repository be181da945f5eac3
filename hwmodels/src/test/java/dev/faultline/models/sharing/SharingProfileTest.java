package dev.faultline.models.sharing;

import static dev.faultline.models.result.ExceptionKind.RAW;
import static dev.faultline.models.result.ExceptionKind.WAW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.models.result.SharedLine;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharingProfileTest {
  private static final long LINE = 0x1000;

  private final SharingProfile profile = new SharingProfile(Settings.DEFAULTS, new FakeHost(4));
  private final Driver driver = new Driver(4, profile);

  @Test
  void countsMissesAndNotAccessesByKindAndPairOfSites() {
    driver.read(1, LINE + 32, 8, 3).write(0, LINE, 4, 1).write(0, LINE + 4, 4, 2);
    driver.read(1, LINE + 32, 8, 3).read(1, LINE + 40, 8, 3).write(1, LINE + 32, 8, 4);
    driver.write(0, LINE, 4, 1).measure();

    SharedLine line = profile.lines().get(0);
    assertThat(List.of(line.address(), line.falseMisses(), line.trueMisses()))
        .containsExactly(LINE, 2L, 0L);
    assertThat(line.pairs())
        .extracting(
            SharedLine.Pair::kind,
            pair -> pair.access().pc(),
            SharedLine.Pair::offset,
            pair -> pair.other().pc(),
            SharedLine.Pair::otherOffset)
        .containsExactly(tuple(RAW, 3L, 32, 1L, 0), tuple(WAW, 1L, 0, 4L, 32));
    assertThat(line.uses())
        .containsExactly(
            new SharedLine.Use(0, 0, 0xff), new SharedLine.Use(1, 0xffffL << 32, 0xffL << 32));
    assertThat(line.variables()).extracting(SharedLine.Occupant::offset).containsExactly(0, 32);
  }

  @Test
  void theMapHasWhatAThreadReadsThoughItNeverMisses() {
    for (int round = 0; round < 3; round++) {
      driver.read(0, LINE + 16, 4, 1).write(0, LINE, 4, 2).read(1, LINE + 32, 4, 3);
    }
    driver.read(0, LINE + 16, 4, 1).read(2, LINE + 48, 4, 4).measure();
    SharedLine line = profile.lines().get(0);
    assertThat(line.uses())
        .containsExactly(
            new SharedLine.Use(0, 0xfL << 16, 0xf),
            new SharedLine.Use(1, 0xfL << 32, 0),
            new SharedLine.Use(2, 0xfL << 48, 0));
    assertThat(line.variables())
        .extracting(SharedLine.Occupant::offset)
        .containsExactly(0, 16, 32, 48);
  }

  @Test
  void aTrulySharedLineHasItsWriterAndWhatIsReadAfterTheMiss() {
    driver.read(1, LINE, 4, 1).write(0, LINE, 4, 2).read(1, LINE, 4, 1).read(1, LINE + 8, 4, 3);
    driver.measure();
    assertThat(profile.lines().get(0).uses())
        .containsExactly(new SharedLine.Use(0, 0, 0xf), new SharedLine.Use(1, 0xf0f, 0));
  }

  @Test
  void theMapLeavesOutTheNextBlockAtTheAddress() {
    bounce(LINE, 2);
    driver.forget(LINE + 16, 16).write(2, LINE + 16, 8, 5).measure();
    assertThat(profile.lines().get(0).uses())
        .extracting(SharedLine.Use::thread)
        .containsExactly(0, 1);
  }

  @Test
  void aPairHasTheThreadsAndBytesOfAllItsMisses() {
    for (int round = 0; round < 9; round++) {
      driver.write(round % 3, LINE + 4 * (round % 3), 4, 1);
    }
    driver.measure();
    SharedLine.Pair pair = profile.lines().get(0).pairs().get(0);
    assertThat(List.of(pair.missed(), pair.took()))
        .containsOnly(new SharedLine.Side(List.of(0, 1, 2), 0x111, ""));
  }

  @Test
  void aMissIsTrueIfTheCopyIsLaterUsedForNewBytes() {
    driver.read(1, LINE, 8, 2).write(0, LINE + 8, 8, 1);
    driver.read(1, LINE, 8, 2).endRegion(1).read(1, LINE + 12, 4, 3).measure();
    assertThat(profile.lines())
        .singleElement()
        .matches(
            line -> line.trueMisses() == 1 && line.falseMisses() == 0 && line.pairs().isEmpty());
  }

  @Test
  void firstUsesUpgradesAndNewLivesAreNoCoherenceMisses() {
    driver.write(0, LINE, 4, 1).read(1, LINE + 8, 4, 2).write(0, LINE, 4, 1);
    driver.forget(LINE, 64).write(1, LINE + 8, 4, 4).measure();
    assertThat(profile.lines()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, AccessBits.ATOMIC, AccessBits.UNCHECKED})
  void everyKindOfAccessCountsWhateverTheRegions(int kind) {
    for (int round = 0; round < 10; round++) {
      int thread = round % 2;
      driver.access(thread, LINE + 4 * thread, 4 | AccessBits.WRITE | kind, 1).endRegion(thread);
    }
    driver.measure();
    assertThat(profile.lines().get(0).pairs())
        .extracting(SharedLine.Pair::count)
        .containsExactly(8L);
  }

  @Test
  void oneLockBesideItsDataIsTrueSharing() {
    for (int round = 0; round < 20; round++) {
      int thread = round % 2;
      int lockWrite = 4 | AccessBits.UNCHECKED | AccessBits.WRITE;
      driver.access(thread, LINE + 16, 4 | AccessBits.UNCHECKED, 1);
      driver.access(thread, LINE, lockWrite, 2).write(thread, LINE + 40, 8, 3);
    }
    driver.measure();
    assertThat(profile.lines())
        .singleElement()
        .matches(line -> line.falseMisses() == 0 && line.trueMisses() == 18);
  }

  @Test
  void theCostliestLinesSurviveACrowdAndTheCaveatCountsTheRest() {
    bounce(LINE, 2);
    for (long line = 1; line <= LineRecords.MAX_LINES; line++) {
      bounce(LINE + 64 * line, 1);
    }
    assertThat(driver.measure().caveats()).singleElement().asString().contains("8192 of 16386");
    assertThat(profile.lines()).hasSize(8193).first().matches(line -> line.address() == LINE);
  }

  @Test
  void aBusyLineKeepsAllItsTrueMissesAmongManyQuietOnes() {
    for (int i = 0; i < 2_100; i++) {
      long line = LINE + 64L * Math.min(i, 2_000);
      driver.read(1, line, 4, 2).write(0, line, 4, 1).read(1, line, 4, 2);
    }
    assertThat(profile.lines().get(0).trueMisses()).isEqualTo(100);
  }

  @Test
  void randomTracesGiveThePlainCountsAndSites() {
    long falseMisses = 0;
    for (int seed = 0; seed < 1_000; seed++) {
      Random random = new Random(seed);
      int lineBytes = 8 << random.nextInt(4);
      SharingProfile fast =
          new SharingProfile(
              Settings.DEFAULTS.with(SharingProfile.LINE_BYTES, lineBytes), new FakeHost(104));
      PlainSharing plain = new PlainSharing(lineBytes);
      Driver both = new Driver(104, fast, plain);
      both.playRandom(random, 4, 128, 100);
      both.measure();
      Map<String, Long> misses = new TreeMap<>();
      for (SharedLine line : fast.lines()) {
        misses.put(line.address() + " true", line.trueMisses());
        assertThat(line.uses()).as("seed %d", seed).hasSizeGreaterThan(1);
        for (SharedLine.Pair pair : line.pairs()) {
          String sites = pair.access().pc() + " " + pair.other().pc();
          misses.put(line.address() + " " + pair.kind().name() + " " + sites, pair.count());
        }
        falseMisses += line.falseMisses();
      }
      misses.values().removeIf(count -> count == 0);
      assertThat(misses).as("seed %d", seed).isEqualTo(plain.misses());
    }
    assertThat(falseMisses).isGreaterThan(1_000);
  }

  /** Thread 0 misses falsely so many times, and ends up without the line. */
  private void bounce(long line, int misses) {
    driver.read(0, line, 4, 1).write(1, line + 4, 4, 2);
    for (int miss = 0; miss < misses; miss++) {
      driver.read(0, line, 4, 1).write(1, line + 4, 4, 2);
    }
  }
}
