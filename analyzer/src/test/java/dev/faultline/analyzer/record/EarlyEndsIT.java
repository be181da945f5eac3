package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Prefixes;
import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A correct program raises nothing, wherever its trace ends and whatever is then open. */
class EarlyEndsIT {
  private static Studio studio;
  private static Path program;

  private final Random random = new Random(25);

  @BeforeAll
  static void build(@TempDir Path folder) {
    studio = new Studio(folder);
    program = studio.build("hand-overs.c", "-O2", "-fopenmp");
  }

  @BeforeEach
  void recordWholeRuns() {
    studio.limit = 0;
  }

  @ParameterizedTest
  @ValueSource(strings = {"threads", "openmp"})
  void aTraceMayEndBeforeAnyKindOfEvent(String part) {
    assertThat(studio.record(program, part).outcome().exitStatus()).isZero();
    try (Trace whole = TraceStore.open(studio.trace())) {
      Prefixes prefixes = new Prefixes(whole.processes().get(0));
      assertThat(prefixes.kinds()).isGreaterThan(15);
      for (int cut = 0; cut < 2 * prefixes.kinds(); cut++) {
        Trace prefix = prefixes.endingAt(cut / 2, random);
        assertThat(findings(prefix)).as("%s", prefix).isEmpty();
      }
    }
  }

  @Test
  void aWindowMayEndAnywhere() {
    long whole = studio.record(program).outcome().instructions();
    for (int run = 0; run < 3; run++) {
      studio.limit = random.nextLong(whole * 3 / 4, whole);
      Recorded part = studio.record(program);

      assertThat(part.outcome().threads()).isGreaterThan(2);
      assertThat(part.read(EarlyEndsIT::findings)).as("after %d", studio.limit).isEmpty();
    }
  }

  @Test
  void aRaceShowsInTheLongerPrefixesOnly() {
    studio.record(studio.build("rounds.c", "-O1"), 2);
    try (Trace whole = TraceStore.open(studio.trace())) {
      Prefixes prefixes = new Prefixes(whole.processes().get(0));

      assertThat(IntStream.range(0, prefixes.kinds()))
          .map(kind -> findings(prefixes.endingAt(kind, random)).isEmpty())
          .contains(true, false);
    }
  }

  private static List<Finding> findings(Trace trace) {
    return Stream.of(Replays.of(trace).analyze("ce"), Replays.of(trace).check())
        .flatMap(analysis -> analysis.schemes().stream())
        .flatMap(scheme -> scheme.findings().stream())
        .toList();
  }
}
