package dev.faultline.analyzer.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.findings.RunStatistics;
import dev.faultline.models.Measurements;
import dev.faultline.models.Schemes;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.trace.text.TextTrace;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class AnalyzerTest {
  private static final String TWO_RACES =
      """
      T0|w(benign)|a.c:1
      T1|w(benign)|a.c:2
      T0|w(serious)|a.c:3
      T1|w(serious)|a.c:4
      T0|w(late)|a.c:5
      T1|w(late)|a.c:6
      """;

  private static List<String> variables(SchemeResult result) {
    return result.findings().stream().map(finding -> finding.variable().name()).toList();
  }

  private static List<String> sites(SchemeResult result) {
    return result.findings().stream()
        .map(f -> f.kind().name() + f.access().location() + f.other().location() + f.count())
        .toList();
  }

  @Test
  void suppressedFindingsAreCountedAndUnusedRulesListed() {
    Analysis analysis =
        Replays.of(TWO_RACES)
            .recorded()
            .rules("suppress variable benign\natomic late\nsuppress function nothing")
            .analyze("ce");
    assertThat(variables(analysis.schemes().get(0))).containsExactly("serious");
    assertThat(analysis.schemes().get(0).suppressed()).isEqualTo(1);
    assertThat(analysis.unusedRules()).singleElement().asString().contains("nothing");
  }

  @Test
  void failStopEndsEachSchemeAtItsFirstExceptionThatIsNotSuppressed() {
    Analysis analysis =
        Replays.of(TWO_RACES)
            .recorded()
            .stopAtFirst()
            .rules("suppress variable benign")
            .analyze("ce", "hb", "clean");
    assertThat(analysis.schemes())
        .allSatisfy(result -> assertThat(variables(result)).containsExactly("serious"));
  }

  @Test
  void theResultDoesNotDependOnJobs() {
    Replays replay = Replays.of(RandomTraces.racy(7, 4, 600)).seed(3).runs(2);
    assertThat(replay.jobs(3).analyze(Schemes.all()))
        .isEqualTo(replay.jobs(1).analyze(Schemes.all()));
  }

  @Test
  void aSchemeGivesTheSameAloneAsAmongOthers() {
    Replays replay = Replays.of(RandomTraces.racy(8, 4, 400));
    for (SchemeResult among : replay.analyze(Schemes.all()).schemes()) {
      assertThat(replay.run(among.scheme().id())).isEqualTo(among);
    }
  }

  @Test
  void runsMergeTheFindingsOfEachSeed() {
    Replays replay = Replays.of(RandomTraces.racy(9, 3, 200)).set("slice", 4);
    long sum = 0;
    for (long seed = 1; seed <= 3; seed++) {
      sum += replay.seed(seed).run("ce").exceptions();
    }
    SchemeResult merged = replay.seed(1).runs(3).run("ce");
    assertThat(merged.exceptions()).isEqualTo(sum).isPositive();
    assertThat(Replays.metric(merged, "exceptions")).isCloseTo(sum / 3.0, within(1e-9));
    assertThat(Replays.metric(merged, "exceptions_all_runs")).isEqualTo(sum);
  }

  @Test
  void theIntervalIsStudents() {
    List<List<Metric>> runs =
        DoubleStream.of(2, 4, 6)
            .mapToObj(
                value -> {
                  Measurements run = new Measurements();
                  run.metric(MetricGroup.table(""), "x", "", value, "", "");
                  return run.metrics();
                })
            .toList();
    Metric mean = RunStatistics.metrics(runs).get(0);
    assertThat(mean.value()).isEqualTo(4);
    assertThat(mean.interval()).isCloseTo(4.30265273 * 2 / Math.sqrt(3), within(1e-7));
  }

  @Test
  void aDumpGivesTheFindingsOfItsTrace() {
    for (long seed = 0; seed < 100; seed++) {
      String trace = RandomTraces.racy(seed, 3, 60) + "T9|w(named)|b.c:1\nT8|r(named)|label\n";
      StringWriter dump = new StringWriter();
      Dump.write(TextTrace.parse(trace), 0, dump);
      for (String scheme : List.of("ce", "hb")) {
        assertThat(sites(Replays.of(dump.toString()).recorded().run(scheme)))
            .isNotEmpty()
            .isEqualTo(sites(Replays.of(trace).recorded().run(scheme)));
      }
    }
  }
}
