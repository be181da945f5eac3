package dev.faultline.analyzer.findings;

import static dev.faultline.analyzer.Made.bug;
import static dev.faultline.analyzer.Made.frame;
import static dev.faultline.analyzer.Made.global;
import static dev.faultline.analyzer.Made.race;
import static dev.faultline.analyzer.Made.site;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MergingTest {
  private static final AccessSite SITE = site(frame("add"));

  @Test
  void eachVariableKeepsItsRowAndThePairOfSitesCountsOnce() {
    List<Finding> findings =
        Stream.of(global("x"), global("y"), global("x"), stackOf(1), stackOf(2))
            .map(variable -> race(variable, SITE, SITE))
            .toList();
    assertThat(FindingMerger.merge(findings))
        .map(finding -> finding.variable().name() + " " + finding.count())
        .containsExactly("x 2", "stack of thread 1 2", "y 1");
    assertThat(FindingMerger.countSites(findings)).isEqualTo(1);
  }

  @Test
  void aBugOfTwoProcessesIsOneThatNamesBoth() {
    Set<Rule> used = new HashSet<>();
    Rules rules = Rules.parse("r", "suppress thread-leak function add");
    BugTally tally = new BugTally(rules, used);
    for (int process = 1; process <= 2; process++) {
      Circumstances in =
          new Circumstances(List.of(), List.of(), "", List.of(List.of("test" + process)));
      List<Bug> bugs =
          List.of(
              bug(Bug.Kind.THREAD_LEAK, "created thread " + process, SITE),
              bug(Bug.Kind.MUTEX_MISUSE, "unlocks `lock" + process + "`", SITE),
              bug(Bug.Kind.DEADLOCK, "waits for thread " + process, SITE).in(in));
      tally.add(new Bugs(true, bugs, 0, List.of()));
    }

    Bugs result = tally.result();
    assertThat(result.found()).map(Bug::count).containsExactly(2L, 1L, 1L);
    assertThat(result.found().get(0).circumstances().commands())
        .containsExactly(List.of("test1"), List.of("test2"));
    assertThat(result.suppressed()).isEqualTo(1);
    assertThat(used).containsExactlyElementsOf(rules.all());
  }

  private static Variable stackOf(int thread) {
    return new Variable(Variable.Kind.STACK, "stack of thread " + thread, 0, 0, List.of());
  }
}
