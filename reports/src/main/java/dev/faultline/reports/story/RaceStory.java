package dev.faultline.reports.story;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.story.Story.Detail;
import dev.faultline.reports.story.Story.Severity;
import dev.faultline.reports.story.Story.Step;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells the races on one variable by their first pair of lines. A check's reader may have nothing
 * but this, and gets the call stacks. Otherwise the point is which schemes raise.
 */
public final class RaceStory {
  private final RacyVariable race;
  private final Finding shown;
  private final boolean isCheck;

  private RaceStory(RacyVariable race, boolean isCheck) {
    this.race = race;
    this.isCheck = isCheck;
    shown = race.shown();
  }

  /** The first step is the earlier access. */
  public static Story of(RacyVariable race, boolean isCheck) {
    return new RaceStory(race, isCheck).story();
  }

  private Story story() {
    Detail detail = isCheck ? Detail.SOURCE_AND_STACK : Detail.SOURCE;
    List<Step> steps = new ArrayList<>();
    String earlier = "the earlier " + Places.earlierAction(shown) + " was by ";
    steps.add(new Step(earlier + actor(shown.other(), 1), shown.other(), detail));
    Set<String> remarks = new LinkedHashSet<>();
    Set<String> said = new HashSet<>();
    for (SitePair.Raised explanation : explanations()) {
      String whose = isCheck ? "" : " [" + explanation.scheme().id() + "]";
      for (Finding.Related related : explanation.finding().related()) {
        if (said.add(Places.full(related.site()) + related.role())) {
          steps.add(new Step(related.role() + whose, related.site(), Detail.PLACE));
        }
      }
      remarks.addAll(explanation.finding().notes());
    }
    Background.allocation(shown.variable(), isCheck ? Detail.STACK : Detail.PLACE)
        .ifPresent(steps::add);
    if (isCheck) {
      steps.addAll(Background.creations(shown.circumstances()));
    }
    otherLines().ifPresent(remarks::add);
    remarks.addAll(Background.processes(race.commands()));
    advice().ifPresent(remarks::add);
    boolean isError = isCheck ? !race.isUncertain() : !race.first().yardstickOnly();
    return new Story(
        isError ? Severity.ERROR : Severity.WARNING,
        new Step(headline(), shown.access(), detail),
        steps,
        List.copyOf(remarks));
  }

  private String headline() {
    String start =
        ((isCheck ? race.isUncertain() : shown.isUncertain()) ? "uncertain: " : "")
            + (race.first().predicted() ? "predicted " : "");
    String actor = actor(shown.access(), 0);
    if (isCheck) {
      return start
          + "data race on "
          + race.name()
          + ": "
          + Places.laterAction(shown)
          + " by "
          + actor;
    }
    String tally =
        race.counts().entrySet().stream()
            .map(scheme -> scheme.getKey() + ": " + Numbers.count(scheme.getValue()))
            .collect(Collectors.joining("; "));
    return start
        + shown.kind().meaning()
        + " on "
        + race.name()
        + ", by "
        + actor
        + " ["
        + tally
        + "]";
  }

  /** Such as "thread 2 in add, holding `mu`". */
  private String actor(AccessSite site, int side) {
    String function = Places.function(site.location());
    String actor =
        Places.thread(site.thread(), shown.circumstances())
            + (function.isEmpty() ? "" : " in " + function);
    List<Circumstances.Side> sides = shown.circumstances().sides();
    if (side >= sides.size()) {
      return actor;
    }
    List<String> locks = sides.get(side).locks();
    return actor + ", holding " + (locks.isEmpty() ? "no lock" : Background.some(locks));
  }

  /** A check tells of one occurrence, whose doubts need not be those of another. */
  private List<SitePair.Raised> explanations() {
    SitePair pair = race.first();
    if (!isCheck) {
      return pair.explanations();
    }
    return Stream.concat(
            pair.findings().stream().filter(raised -> raised.finding().equals(shown)),
            pair.explanations().stream().filter(raised -> !raised.finding().isUncertain()))
        .toList();
  }

  private Optional<String> advice() {
    return Stream.concat(Stream.of(shown), race.findings())
        .map(finding -> finding.circumstances().advice())
        .filter(advice -> !advice.isEmpty())
        .findFirst();
  }

  private Optional<String> otherLines() {
    List<String> told = Places.pair(shown.access(), shown.other());
    List<String> others =
        race.lines().stream()
            .filter(site -> !told.contains(Places.full(site)))
            .sorted(Places.SOURCE_ORDER)
            .map(Places::brief)
            .toList();
    if (others.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        Numbers.count(others.size(), "more line")
            + (others.size() == 1 ? " races on " : " race on ")
            + race.name()
            + ": "
            + Background.some(others)
            + ".");
  }
}
