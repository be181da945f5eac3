package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Gathers the bugs of all processes, merges the equal ones, and applies the suppressions. */
public final class BugTally {
  /** These differ between processes that have the same bug. */
  private static final Pattern THREAD_OR_ADDRESS = Pattern.compile("thread \\d+|0x\\p{XDigit}+");

  private final Rules rules;
  private final Set<Rule> usedRules;
  private final Map<Object, Bug> found = new LinkedHashMap<>();
  private final Set<Object> suppressed = new HashSet<>();
  private final List<Bugs.Hang> hangs = new ArrayList<>();
  private int suppressedEarlier;
  private boolean searched;

  public BugTally(Rules rules, Set<Rule> usedRules) {
    this.rules = rules;
    this.usedRules = usedRules;
  }

  /** Takes what the search of one process gave, which may be nothing. */
  public void add(Bugs ofProcess) {
    searched |= ofProcess.searched();
    suppressedEarlier += ofProcess.suppressed();
    hangs.addAll(ofProcess.hangs());
    for (Bug bug : ofProcess.found()) {
      List<Rule> matches = rules.suppressing(bug);
      usedRules.addAll(matches);
      if (matches.isEmpty()) {
        found.merge(key(bug), bug, BugTally::sum);
      } else {
        suppressed.add(key(bug));
      }
    }
  }

  public Bugs result() {
    return new Bugs(
        searched,
        found.values().stream()
            .sorted(Comparator.comparing(Bug::kind).thenComparing(Bug::isUncertain))
            .toList(),
        suppressedEarlier + suppressed.size(),
        List.copyOf(hangs));
  }

  /** Two programs may be built from one source, so a place goes by its line where it has one. */
  private static Object key(Bug bug) {
    Set<List<Object>> places = new HashSet<>();
    for (Finding.Related place : bug.places()) {
      SourceFrame frame = place.site().location();
      Object where =
          frame.line() > 0
              ? List.of(frame.file(), frame.line())
              : List.of(frame.binary(), frame.offset(), frame.function());
      places.add(List.of(steady(place.role()), where));
    }
    // The roles name a cycle's locks, of which any may be the bug's variable.
    return List.of(bug.kind(), bug.kind().isCycle() ? "" : steady(bug.variable().name()), places);
  }

  private static String steady(String text) {
    return THREAD_OR_ADDRESS.matcher(text).replaceAll("");
  }

  private static Bug sum(Bug first, Bug later) {
    return new Bug(
        first.kind(),
        first.message(),
        first.count() + later.count(),
        first.variable(),
        first.places(),
        later.isUncertain() ? first.doubt() : "",
        first.circumstances().alsoIn(later.circumstances()));
  }
}
