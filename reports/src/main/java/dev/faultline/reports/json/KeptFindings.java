package dev.faultline.reports.json;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Chooses the findings that fit in report.json. The variables take turns, so one that is used on
 * hundreds of lines crowds out no other.
 */
final class KeptFindings {
  /** With the rest of a usual report, this stays under 10 MB. */
  private static final long BUDGET_BYTES = 8_000_000;

  private static final long LEAST_FOR_RACES = 1_000_000;

  private final Digest digest;
  private final List<JsonObject> bugs = new ArrayList<>();
  private final List<JsonObject> races = new ArrayList<>();
  private final Set<String> siteIds = new HashSet<>();
  private final Set<Finding> kept = Collections.newSetFromMap(new IdentityHashMap<>());
  private long room = BUDGET_BYTES;

  KeptFindings(Digest digest) {
    this.digest = digest;
    for (Bug bug : digest.analysis().bugs().found()) {
      bugs.add(charged(FindingsJson.bug(bug, digest.baseline().has(bug))));
    }
    room = Math.max(room, LEAST_FOR_RACES);
    Map<String, SitePair> sites = new HashMap<>();
    digest.sitePairs().forEach(pair -> sites.put(pair.id(), pair));
    Deque<Iterator<Finding>> turns = new ArrayDeque<>();
    for (boolean isKnown : List.of(false, true)) {
      for (RacyVariable race : isKnown ? digest.knownRaces() : digest.races()) {
        if (room > 0) {
          races.add(charged(FindingsJson.race(race, isKnown)));
          keep(race.shown(), sites);
          turns.add(race.findings().toList().iterator());
        }
      }
    }
    while (room > 0 && !turns.isEmpty()) {
      Iterator<Finding> turn = turns.remove();
      keep(turn.next(), sites);
      if (turn.hasNext()) {
        turns.add(turn);
      }
    }
    // Those that are told as a use after free belong to no variable.
    all().takeWhile(finding -> room > 0).forEach(finding -> keep(finding, sites));
  }

  List<JsonObject> bugs() {
    return bugs;
  }

  List<JsonObject> races() {
    return races;
  }

  List<SitePair> sites() {
    return digest.sitePairs().stream().filter(pair -> siteIds.contains(pair.id())).toList();
  }

  List<JsonObject> findings(SchemeResult result) {
    int row = 0;
    List<SchemeResult> schemes = digest.analysis().schemes();
    for (int at = 0; !schemes.get(at).scheme().equals(result.scheme()); at++) {
      row += schemes.get(at).findings().size();
    }
    List<JsonObject> findings = new ArrayList<>();
    for (Finding finding : result.findings()) {
      row++;
      if (kept.contains(finding)) {
        findings.add(FindingsJson.finding(finding, row));
      }
    }
    return findings;
  }

  JsonObject leftOut() {
    long findings = all().filter(finding -> !kept.contains(finding)).count();
    String note =
        "To keep this file small, it leaves out "
            + Numbers.count(findings, "finding")
            + ". exceptions.csv lists them all.";
    return new JsonObject()
        .with("races", digest.races().size() + digest.knownRaces().size() - races.size())
        .with("sites", digest.sitePairs().size() - siteIds.size())
        .with("findings", findings)
        .with("note", findings == 0 ? "" : note);
  }

  private Stream<Finding> all() {
    return digest.analysis().schemes().stream().flatMap(result -> result.findings().stream());
  }

  private void keep(Finding finding, Map<String, SitePair> sites) {
    if (kept.add(finding)) {
      charged(FindingsJson.finding(finding, 0));
      String id = SitePair.idOf(finding);
      if (siteIds.add(id)) {
        charged(FindingsJson.sitePair(Objects.requireNonNull(sites.get(id))));
      }
    }
  }

  private JsonObject charged(JsonObject object) {
    room -= object.bytesInReport();
    return object;
  }
}
