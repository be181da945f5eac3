package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Recording a part of a run. */
class WindowsIT {
  private Studio studio;

  @BeforeEach
  void enter(@TempDir Path folder) {
    studio = new Studio(folder);
  }

  @ParameterizedTest
  @EnumSource(ThreadOrder.class)
  void aWindowAnywhereFindsOnlyTheRaceAndNamesWhatCameBeforeIt(ThreadOrder order) {
    Path program = studio.build("rounds.c", "-O1");
    studio.order = order;
    studio.limit = 100_000;
    Random random = new Random(order.name().hashCode());
    for (int run = 0; run < 3; run++) {
      studio.skip = 500_000 + random.nextInt(500_000);
      Recorded recorded = studio.record(program, 200);

      assertThat(recorded.value("turns")).as("the program runs to its end").isEqualTo(800);
      assertThat(recorded.outcome().complete()).isTrue();
      assertThat(recorded.outcome().instructions()).isCloseTo(studio.limit, within(2_000L));
      assertThat(races(recorded))
          .as("after %d instructions", studio.skip)
          .singleElement()
          .satisfies(
              race -> {
                assertThat(functions(race.access().stack()))
                    .startsWith("race", "play_round", "play");
                assertThat(functions(race.variable().allocation()))
                    .startsWith("malloc", "set_up", "main");
              });
    }
  }

  @Test
  void aTraceDoesNotGrowWithWhatWasSkipped() {
    Path program = studio.build("rounds.c", "-O1");
    studio.limit = 100_000;
    studio.skip = 500_000;
    long early = studio.record(program, 2000).outcome().accesses();
    studio.skip = 15_000_000;

    assertThat(studio.record(program, 2000).outcome().accesses()).isCloseTo(early, within(5000L));
  }

  @Test
  void aWindowSaysWhereItLiesAndWarnsIfItIsSmallOrSerial() {
    Path program = studio.build("rounds.c", "-O1");
    studio.skip = 500_000;
    studio.limit = 200_000;
    Analysis small = studio.record(program, 400).read(trace -> Replays.of(trace).analyze("ce"));
    studio.limit = 2_000_000;
    Analysis large = studio.record(program, 400).read(trace -> Replays.of(trace).analyze("ce"));
    studio.skip = 0;
    studio.limit = 60_000;
    Analysis serial = studio.record(program, 1).read(trace -> Replays.of(trace).analyze("ce"));

    assertThat(small.caveats()).anyMatch(text -> text.contains("under a tenth"));
    assertThat(large.caveats())
        .noneMatch(text -> text.contains("under a tenth") || text.contains("serial"));
    assertThat(large.coverage().functions().get(0).name()).isIn("touch", "play_round");
    assertThat(serial.caveats()).anyMatch(text -> text.contains("mostly in serial code"));
  }

  @Test
  void parallelRegionsThatWereSkippedLeaveNothing() {
    studio.skip = 4_000_000;
    studio.limit = 300_000;
    Recorded recorded = studio.record(studio.build("regions.c", "-O1", "-fopenmp"));

    assertThat(recorded.stream(0, "TASKING")).hasSizeBetween(4, 2000);
    assertThat(races(recorded)).map(race -> race.variable().name()).containsExactly("racy");
  }

  @Test
  void countsOnlyInTheRegionOfInterest() {
    Path program = studio.build("interest.c", "-O1");
    studio.regionOfInterest = "kernel";
    studio.skip = 1_000_000;
    Recorded missed = studio.record(program);

    assertThat(missed.outcome().warnings())
        .singleElement()
        .asString()
        .containsPattern("ran only [\\d,]{5,6} instructions in the region of interest.*--skip");

    studio.skip = 1000;
    studio.limit = 1000;
    Recorded part = studio.record(program);
    long array = part.value("within");

    assertThat(part.stream(0, "write"))
        .map(line -> Long.parseLong(line.split(" ")[1]))
        .map(address -> (address - array) / Integer.BYTES)
        .filteredOn(index -> index > 0 && index < 1000)
        .hasSizeBetween(150, 300)
        .allMatch(index -> index >= 150 && index < 600);
  }

  @Test
  void aCallThatIsOpenWhenTheWindowBeginsStillOrders() {
    studio.regionOfInterest = "kernel";
    Recorded recorded = studio.record(studio.build("sleeper.c", "-O1", "-Wl,-z,lazy"));

    assertThat(recorded.outcome().exitStatus()).isZero();
    assertThat(races(recorded)).isEmpty();
  }

  @Test
  void annotationsBeforeTheWindowLeaveTheirEffectAndLittleElse() {
    studio.skip = 700_000;
    studio.limit = 100_000;
    Recorded recorded = studio.record(studio.build("annotated.c", "-O1"));

    assertThat(races(recorded)).map(race -> race.variable().name()).isSubsetOf("racy");
    assertThat(recorded.stream(0, "ANNOTATION").size() + recorded.stream(1, "ANNOTATION").size())
        .isBetween(100, 1000);
  }

  @Test
  void aRegionsNameMayHaveTemplateArguments() {
    studio.regionOfInterest = "Solver<Box<int>, 2>::step";

    assertThat(studio.record(studio.build("templates.cpp", "-O1")).stream(0, "INTEREST"))
        .containsExactly("INTEREST 0", "INTEREST 1", "INTEREST 0");
  }

  @Test
  void longGapsBetweenRegionsKeepTheOrderAndAddNone() {
    studio.regionOfInterest = "kernel";
    Recorded recorded = studio.record(studio.build("gaps.c", "-O1"));

    assertThat(races(recorded)).map(race -> race.variable().name()).containsExactly("racy");
  }

  private static List<Finding> races(Recorded recorded) {
    return recorded.read(trace -> Replays.of(trace).run("hb").findings());
  }

  private static List<String> functions(List<SourceFrame> stack) {
    return stack.stream().map(SourceFrame::function).toList();
  }
}
