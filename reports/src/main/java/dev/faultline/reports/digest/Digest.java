package dev.faultline.reports.digest;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.SchemeResult;
import java.util.ArrayList;
import java.util.List;

/**
 * An analysis, merged and ranked for readers. Every report tells this same story.
 *
 * @param sitePairs all of them
 * @param races the same by variable, without those that the baseline has, and those that are told
 *     as a use after free
 * @param knownRaces those that the baseline has
 */
public record Digest(
    Analysis analysis,
    Baseline baseline,
    List<SitePair> sitePairs,
    List<RacyVariable> races,
    List<RacyVariable> knownRaces,
    List<FalseSharing> falseSharing,
    Sources sources) {
  private static final int MAX_UNUSED_RULES = 10;

  public static Digest of(Analysis analysis) {
    return of(analysis, Baseline.NONE);
  }

  public static Digest of(Analysis analysis, Baseline baseline) {
    List<SitePair> pairs = SitePair.merge(analysis.schemes());
    boolean hasUseAfterFree =
        analysis.bugs().found().stream().anyMatch(bug -> bug.kind() == Bug.Kind.USE_AFTER_FREE);
    List<SitePair.Raised> fresh = new ArrayList<>();
    List<SitePair.Raised> known = new ArrayList<>();
    for (SitePair pair : pairs) {
      // That hardware would raise is news of its own, so those pairs stay.
      boolean mayBeToldAsBug = hasUseAfterFree && pair.yardstickOnly();
      for (SitePair.Raised raised : pair.findings()) {
        if (!mayBeToldAsBug || !raised.finding().circumstances().isUseAfterFree()) {
          (baseline.has(raised.finding()) ? known : fresh).add(raised);
        }
      }
    }
    return new Digest(
        analysis,
        baseline,
        pairs,
        RacyVariable.group(fresh),
        RacyVariable.group(known),
        FalseSharing.group(
            analysis.sharing(), analysis.sharingLineBytes(), analysis.run().accesses()),
        new Sources());
  }

  /** A check's reports speak of data races, and never of schemes or exceptions. */
  public boolean isCheck() {
    return analysis.run().isCheck();
  }

  public boolean hasBaseline() {
    return !baseline.equals(Baseline.NONE);
  }

  /** Those that the baseline does not have, the gravest first. */
  public List<Bug> bugs() {
    return analysis.bugs().found().stream().filter(bug -> !baseline.has(bug)).toList();
  }

  public List<SitePair> sitePairsOf(SchemeResult result) {
    return sitePairs.stream()
        .filter(pair -> pair.counts().containsKey(result.scheme().id()))
        .toList();
  }

  public List<FalseSharing> worthFixing() {
    return falseSharing.stream().filter(FalseSharing::isWorthFixing).toList();
  }

  /** The result, in a sentence or a few. */
  public String verdict() {
    return new Verdict(this).text();
  }

  /** Everything that qualifies the verdict, as sentences. */
  public List<String> caveats() {
    List<String> caveats = new ArrayList<>(analysis.caveats());
    for (SchemeResult result : analysis.schemes()) {
      String whose = isCheck() ? "" : result.scheme().id() + ": ";
      result.caveats().forEach(caveat -> caveats.add(whose + caveat));
      if (result.suppressed() > 0) {
        caveats.add(whose + "The rules suppressed " + count(result.suppressed(), "finding") + ".");
      }
    }
    if (analysis.bugs().suppressed() > 0) {
      caveats.add("The rules suppressed " + count(analysis.bugs().suppressed(), "bug") + ".");
    }
    List<String> unused = analysis.unusedRules();
    unused.stream()
        .limit(MAX_UNUSED_RULES)
        .forEach(rule -> caveats.add("This rule matched nothing: " + rule));
    if (unused.size() > MAX_UNUSED_RULES) {
      String more = count(unused.size() - MAX_UNUSED_RULES, "more rule");
      caveats.add(more + " matched nothing; report.json lists them all.");
    }
    return caveats;
  }
}
