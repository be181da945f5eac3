package dev.faultline.reports.digest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.Samples;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What counts as one variable, within a report and between a report and its baseline. */
class VariablesTest {
  private static final Variable BLOCK = heap("heap block from a.c:9");

  @Test
  void membersAreApartAndAnArrayIsOne() {
    assertThat(
            names(
                race(Samples.global("stats", 0, 16), "stats.hits", "f", 1),
                race(Samples.global("stats", 0, 16), "", "f", 2),
                race(Samples.global("stats", 8, 16), "s->misses", "f", 3),
                race(Samples.global("table", 0, 64), "table[]", "f", 4),
                race(Samples.global("table", 24, 64), "", "f", 5)))
        .containsExactlyInAnyOrder("stats.hits (stats)", "s->misses (stats+8)", "table");
  }

  @Test
  void aStackVariableOnManyLinesIsOne() {
    Variable stack = new Variable(Variable.Kind.STACK, "stack of thread 0", 0, 0, List.of());
    assertThat(names(race(stack, "", "f", 1), race(stack, "", "g", 2))).hasSize(1);
  }

  @Test
  void twoVariablesOnTheSameLinesAreBothNamed() {
    Finding[] both = {Samples.finding("x", 2, "a.c", 1, 2), Samples.finding("y", 1, "a.c", 1, 2)};
    assertThat(names(both)).containsExactly("x", "y");
    assertThat(Digest.of(Samples.of(both)).sitePairs().get(0).variables())
        .containsExactly("x", "y");
  }

  @Test
  void aBaselineOutlivesShiftedLinesButKnowsWhatIsNew() {
    Baseline baseline = new Baseline(Identity.of(race(BLOCK, "box->a", "main::{lambda()#1}", 20)));
    assertThat(baseline.has(race(heap("heap block from a.c:14"), "p->a", "main::{lambda()#2}", 31)))
        .isTrue();
    assertThat(baseline.has(race(BLOCK, "", "main::{lambda()#1}", 20))).isTrue();
    assertThat(baseline.has(race(BLOCK, "box->b", "main::{lambda()#1}", 20))).isFalse();
    assertThat(baseline.has(race(BLOCK, "box->a", "added", 20))).isFalse();
    assertThat(
            baseline.has(race(heap("heap block from b.c:9"), "box->a", "main::{lambda()#1}", 20)))
        .isFalse();
  }

  @Test
  void aCycleIsKnownByItsLocksWhicheverComesFirst() {
    Baseline baseline = new Baseline(Identity.of(cycle("a", "b")));
    assertThat(baseline.has(cycle("b", "a"))).isTrue();
    assertThat(baseline.has(cycle("a", "c"))).isFalse();
  }

  private static Bug cycle(String one, String another) {
    List<Finding.Related> places =
        Stream.of(one, another)
            .map(
                lock ->
                    new Finding.Related("takes `" + lock + "`", Samples.access(1, "f", "a.c", 3)))
            .toList();
    return new Bug(
        Bug.Kind.LOCK_ORDER, "", 1, Samples.global(one, 0, 40), places, "", Circumstances.NONE);
  }

  private static List<String> names(Finding... findings) {
    return Digest.of(Samples.of(findings)).races().stream().map(RacyVariable::name).toList();
  }

  private static Variable heap(String name) {
    return new Variable(Variable.Kind.HEAP, name, 0, 16, List.of());
  }

  private static Finding race(Variable variable, String member, String function, int line) {
    AccessSite site = Samples.access(1, function, "a.c", line);
    Finding plain = Samples.finding("", 1, site, site);
    return new Finding(
        plain.kind(),
        1,
        plain.address(),
        4,
        variable,
        site,
        site,
        plain.threads(),
        plain.timeline(),
        List.of(),
        List.of(),
        member,
        "",
        Circumstances.NONE);
  }
}
