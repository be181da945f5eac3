package dev.faultline.reports.digest;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * An analysis, merged and ranked for readers. Every report tells this same story.
 *
 * @param sitePairs all of them
 * @param races the same by variable, without the races that are told as a use after free
 */
public record Digest(
    Analysis analysis,
    List<SitePair> sitePairs,
    List<RacyVariable> races,
    List<FalseSharing> falseSharing,
    Sources sources) {

  public static Digest of(Analysis analysis) {
    List<SitePair> pairs = SitePair.merge(analysis.schemes());
    return new Digest(
        analysis,
        pairs,
        RacyVariable.group(notToldAsBugs(pairs, analysis.bugs().found())),
        FalseSharing.group(
            analysis.sharing(), analysis.sharingLineBytes(), analysis.run().accesses()),
        new Sources());
  }

  /** That hardware would raise is news of its own, so those pairs stay. */
  private static List<SitePair> notToldAsBugs(List<SitePair> pairs, List<Bug> bugs) {
    if (bugs.stream().noneMatch(bug -> bug.kind() == Bug.Kind.USE_AFTER_FREE)) {
      return pairs;
    }
    return SitePair.ranked(
        pairs.stream()
            .flatMap(
                pair ->
                    pair.findings().stream()
                        .filter(
                            raised ->
                                !pair.yardstickOnly()
                                    || !raised.finding().circumstances().isUseAfterFree()))
            .toList());
  }

  /** A check's reports speak of data races, and never of schemes or exceptions. */
  public boolean isCheck() {
    return analysis.run().isCheck();
  }

  public List<SitePair> sitePairsOf(SchemeResult result) {
    return sitePairs.stream()
        .filter(pair -> pair.counts().containsKey(result.scheme().id()))
        .toList();
  }

  public List<FalseSharing> worthFixing() {
    return falseSharing.stream().filter(FalseSharing::isWorthFixing).toList();
  }

  /** The result in one sentence. */
  public String verdict() {
    List<String> raising = new ArrayList<>();
    List<String> yardsticks = new ArrayList<>();
    List<String> predicting = new ArrayList<>();
    for (SchemeResult result : analysis.schemes()) {
      if (result.findings().stream().anyMatch(finding -> finding.kind().predicted())) {
        predicting.add(result.scheme().id());
      }
      if (result.findings().stream().anyMatch(finding -> !finding.kind().predicted())) {
        (result.scheme().yardstick() ? yardsticks : raising).add(result.scheme().id());
      }
    }
    long predicted = sitePairs.stream().filter(SitePair::predicted).count();
    long races =
        sitePairs.stream().filter(pair -> pair.yardstickOnly() && !pair.predicted()).count();
    List<String> clauses = new ArrayList<>();
    if (!raising.isEmpty()) {
      String who = raising.size() > 3 ? count(raising.size(), "scheme") : Words.list(raising);
      clauses.add(
          count(sitePairs.size() - races - predicted, "site")
              + " would raise an exception under "
              + who);
    } else if (races + predicted == 0) {
      clauses.add("No exception was raised");
    }
    if (races > 0) {
      String noun = raising.isEmpty() ? "racing site" : "more racing site";
      clauses.add(
          count(races, noun)
              + (races == 1 ? " was" : " were")
              + " found by "
              + Words.list(yardsticks));
    }
    if (predicted > 0) {
      String noun = clauses.isEmpty() ? "racing site" : "more racing site";
      clauses.add(
          count(predicted, noun)
              + (predicted == 1 ? " was" : " were")
              + " predicted by "
              + Words.list(predicting));
    }
    int lines = worthFixing().stream().mapToInt(FalseSharing::lines).sum();
    if (lines > 0) {
      clauses.add(count(lines, "cache line") + (lines == 1 ? " is" : " are") + " falsely shared");
    }
    int last = clauses.size() - 1;
    String head = last == 0 ? "" : String.join(", ", clauses.subList(0, last)) + ", and ";
    long uncertain = sitePairs.stream().filter(pair -> pair.shown().isUncertain()).count();
    String doubt =
        uncertain == 0
            ? ""
            : " " + count(uncertain, "site") + (uncertain == 1 ? " is" : " are") + " uncertain.";
    return head + clauses.get(last) + "." + doubt;
  }

  /** Everything that qualifies the verdict, as sentences. */
  public List<String> caveats() {
    List<String> caveats = new ArrayList<>(analysis.caveats());
    for (SchemeResult result : analysis.schemes()) {
      String id = result.scheme().id();
      result.caveats().forEach(caveat -> caveats.add(id + ": " + caveat));
      if (result.suppressed() > 0) {
        caveats.add(id + ": The rules suppressed " + count(result.suppressed(), "finding") + ".");
      }
    }
    analysis.unusedRules().forEach(rule -> caveats.add("This rule matched nothing: " + rule));
    return caveats;
  }
}
