package dev.faultline.analyzer.rules;

import static dev.faultline.analyzer.Made.bug;
import static dev.faultline.analyzer.Made.frame;
import static dev.faultline.analyzer.Made.global;
import static dev.faultline.analyzer.Made.race;
import static dev.faultline.analyzer.Made.site;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RuleWriterTest {
  private static final Variable BLOCK =
      new Variable(Variable.Kind.HEAP, "heap block from a.c:9", 0, 8, List.of(frame("make")));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "add",
        "operator*",
        "a\nsuppress function *",
        "x #y \"z\" ",
        "#1",
        "\033[0m\u2028変"
      })
  void theRulesHideWhatWasFoundAndNothingElse(String name) {
    AccessSite odd = site(frame(name), frame("main"));
    AccessSite plain = site(frame("operator+="), frame("main"));
    List<Finding> races =
        List.of(race(global(name), plain, plain), race(BLOCK, odd, odd), race(BLOCK, plain, odd));
    Bug bug = bug(Bug.Kind.MUTEX_MISUSE, "unlocks", odd);

    Rules rules = Rules.parse("r", RuleWriter.textFor(List.of(bug), races));

    assertThat(rules.all()).hasSize(3);
    assertThat(races).allMatch(race -> !rules.suppressing(race).isEmpty());
    assertThat(rules.suppressing(bug)).hasSize(1);
    assertThat(rules.suppressing(race(global("other"), plain, plain))).isEmpty();
    assertThat(rules.suppressing(bug(Bug.Kind.DEADLOCK, "waits", odd))).isEmpty();
  }
}
