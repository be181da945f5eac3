package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeResult;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cuts real programs in the middle of every kind of synchronisation. */
class SampledRecordingsIT {
  private static final String[] SCHEMES = {
    "ce", "arc", "drfx", "vulcan", "clean", "valor", "fastrcd-a", "hb"
  };

  @ParameterizedTest
  @CsvSource({"rounds.c, -O1, 0", "rounds.c, -O1, 2", "regions.c, -fopenmp, 3"})
  void theSamplesHoldEveryAccessAndRaiseOnlyOnTheRace(
      String source, String flag, int cores, @TempDir Path folder) {
    Studio studio = new Studio(folder);
    Recorded recorded = studio.record(studio.build(source, "-O1", flag), 20);

    Analysis analysis =
        recorded.read(
            trace ->
                Replays.of(trace)
                    .set("cores", cores)
                    .set("machine.shared-kb", 256)
                    .set("sample", "auto")
                    .set("sample.piece", trace.processes().get(0).summary().accesses() / 40)
                    .set("sample.count", 100)
                    .analyze(SCHEMES));

    double accesses =
        recorded.read(trace -> Replays.metric(Replays.of(trace).run("ce"), "accesses"));
    assertThat(analysis.coverage().samples()).isGreaterThan(20);
    assertThat(Replays.metric(analysis.schemes().get(0), "accesses")).isEqualTo(accesses);
    List<String> racing = variables(analysis.schemes().get(SCHEMES.length - 1));
    assertThat(racing).hasSize(1);
    assertThat(analysis.schemes())
        .allSatisfy(result -> assertThat(variables(result)).isSubsetOf(racing));
  }

  @Test
  void aSchemesWaitForAThreadThatSpinsBeyondTheSampleEnds(@TempDir Path folder) {
    Studio studio = new Studio(folder);
    Recorded recorded = studio.record(studio.build("long-spin.c", "-O1"));

    Analysis analysis =
        recorded.read(
            trace ->
                Replays.of(trace)
                    .set("sample", "auto")
                    .set("sample.piece", 100_000)
                    .analyze("fastrcd-a"));

    assertThat(Replays.metric(analysis.schemes().get(0), "waits")).isPositive();
  }

  private static List<String> variables(SchemeResult result) {
    return result.findings().stream().map(finding -> finding.variable().name()).distinct().toList();
  }
}
