package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Identity;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.story.BugStory;
import dev.faultline.reports.story.RaceStory;
import dev.faultline.reports.story.Story;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Chooses a SARIF file's results, within GitHub's limits, and gives them their fingerprints. */
final class SarifResults {
  /** GitHub keeps no more results than this, and refuses a file of over 10 MB. */
  private static final int MAX_RESULTS = 5000;

  private static final long BUDGET_BYTES = 8_000_000;

  /** A check has one result for a variable. Otherwise the schemes at each pair of lines matter. */
  private static final int MAX_PAIRS_OF_VARIABLE = 20;

  /**
   * A result, before it is laid out.
   *
   * @param pair what it is known by in {@code accessPair/v1}
   * @param alert what it is known by on GitHub
   */
  private record Draft(
      SarifRule rule,
      Story story,
      String level,
      Fingerprints.Subject pair,
      Fingerprints.Subject alert,
      boolean isKnown,
      JsonObject properties) {}

  private final Digest digest;
  private final List<Draft> drafts = new ArrayList<>();
  private final List<JsonObject> results = new ArrayList<>();
  private int foldedPairs;

  SarifResults(Digest digest, SarifText text) {
    this.digest = digest;
    digest.bugs().forEach(bug -> addBug(bug, false));
    digest.races().forEach(race -> addRace(race, false));
    digest.analysis().bugs().found().stream()
        .filter(digest.baseline()::has)
        .forEach(bug -> addBug(bug, true));
    digest.knownRaces().forEach(race -> addRace(race, true));
    digest.worthFixing().forEach(this::addSharing);
    List<String> pairs =
        Fingerprints.of(drafts.stream().map(Draft::pair).toList(), digest.sources());
    List<String> alerts =
        Fingerprints.of(drafts.stream().map(Draft::alert).toList(), digest.sources());
    long room = BUDGET_BYTES;
    for (int at = 0; at < Math.min(drafts.size(), MAX_RESULTS) && room > 0; at++) {
      Draft draft = drafts.get(at);
      JsonObject fingerprints =
          new JsonObject()
              .with("accessPair/v1", pairs.get(at))
              .with("primaryLocationLineHash", alerts.get(at));
      JsonObject result =
          text.result(draft.story, draft.alert.sites().get(0))
              .with("ruleId", draft.rule.id())
              .with("level", draft.level)
              .with("properties", draft.properties)
              .with("partialFingerprints", fingerprints);
      if (digest.hasBaseline() && draft.rule != SarifRule.FALSE_SHARING) {
        result.with("baselineState", draft.isKnown ? "unchanged" : "new");
      }
      results.add(result);
      room -= result.bytesInReport();
    }
  }

  List<JsonObject> all() {
    return results;
  }

  /** Sentences on what has no result of its own. */
  List<String> leftOut() {
    List<String> sentences = new ArrayList<>();
    if (foldedPairs > 0) {
      sentences.add(
          "This file leaves out "
              + Numbers.count(foldedPairs, "more site")
              + " on variables that already have a result. The CSV report lists them all.");
    }
    if (drafts.size() > results.size()) {
      sentences.add(
          "To stay within GitHub's limits, this file leaves out "
              + Numbers.count(drafts.size() - results.size(), "result")
              + ". The CSV reports list them all.");
    }
    return sentences;
  }

  private void addBug(Bug bug, boolean isKnown) {
    Story story = BugStory.of(bug);
    // Which thread of a cycle comes first depends on the schedule, and a fingerprint has no order.
    List<AccessSite> sites =
        Stream.concat(
                Stream.of(story.head().site()),
                bug.places().stream().skip(1).map(Finding.Related::site))
            .toList();
    Fingerprints.Subject subject = new Fingerprints.Subject(sites, List.of(bug.kind().label()));
    JsonObject properties =
        new JsonObject().with("count", bug.count()).with("uncertain", bug.isUncertain());
    drafts.add(
        new Draft(
            SarifRule.of(bug.kind()),
            story,
            story.severity().label(),
            subject,
            subject,
            isKnown,
            properties));
  }

  /** The last result of a variable speaks for its remaining pairs too. */
  private void addRace(RacyVariable race, boolean isKnown) {
    List<SitePair> pairs = digest.isCheck() ? inSourceOrder(race) : race.pairs();
    int told = Math.min(pairs.size(), digest.isCheck() ? 1 : MAX_PAIRS_OF_VARIABLE);
    foldedPairs += pairs.size() - told;
    for (int at = 0; at < told; at++) {
      List<SitePair> own = pairs.subList(at, at + 1 == told ? pairs.size() : at + 1);
      drafts.add(draft(new RacyVariable(race.id(), own), isKnown));
    }
  }

  private Draft draft(RacyVariable race, boolean isKnown) {
    Finding shown = race.shown();
    Story story = RaceStory.of(race, digest.isCheck());
    List<AccessSite> sites = List.of(shown.access(), shown.other());
    Identity identity = Identity.of(shown).get(0);
    JsonObject properties =
        new JsonObject()
            .with("site", race.first().id())
            .with("counts", FindingsJson.counts(race.counts()))
            .with("predicted", race.first().predicted())
            .with("uncertain", shown.isUncertain());
    return new Draft(
        SarifRule.CONFLICTING_ACCESSES,
        story,
        (shown.isUncertain() ? Story.Severity.WARNING : story.severity()).label(),
        new Fingerprints.Subject(sites, List.of()),
        new Fingerprints.Subject(
            digest.isCheck() ? List.of(firstLine(race.first())) : sites,
            List.of(identity.variable(), identity.member())),
        isKnown,
        properties);
  }

  /** Counts differ from run to run, and an alert should stay where it is. */
  private static List<SitePair> inSourceOrder(RacyVariable race) {
    return race.pairs().stream()
        .sorted(
            Comparator.comparing((SitePair pair) -> pair.shown().isUncertain())
                .thenComparing(SarifResults::firstLine, Places.SOURCE_ORDER))
        .toList();
  }

  private static AccessSite firstLine(SitePair pair) {
    return Collections.min(
        List.of(pair.shown().access(), pair.shown().other()), Places.SOURCE_ORDER);
  }

  private void addSharing(FalseSharing sharing) {
    Fingerprints.Subject subject =
        new Fingerprints.Subject(
            List.of(sharing.pair().access(), sharing.pair().other()), List.of());
    drafts.add(
        new Draft(
            SarifRule.FALSE_SHARING,
            Story.of(sharing),
            Story.Severity.NOTE.label(),
            subject,
            new Fingerprints.Subject(subject.sites(), List.of(SarifRule.FALSE_SHARING.id())),
            false,
            new JsonObject().with("misses", sharing.misses())));
  }
}
