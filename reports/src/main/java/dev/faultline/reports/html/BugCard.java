package dev.faultline.reports.html;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Sha256;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the page shows of a bug other than a race, or of a process that was stopped.
 *
 * @param doubt empty if it is certain
 */
public record BugCard(
    Heading heading,
    long count,
    Variable variable,
    List<Finding.Related> places,
    String doubt,
    Circumstances circumstances) {
  private static final int TOP_BUGS = 100;
  private static final int TOP_HANGS = 10;
  private static final int MAX_STOPS = 24;

  /**
   * A place, which a pool's threads may all be at.
   *
   * @param others the further threads with the same role and stack
   */
  public record Stop(Finding.Related place, List<Integer> others) {}

  public static List<BugCard> ofBugs(Digest digest) {
    return digest.analysis().bugs().found().stream().limit(TOP_BUGS).map(BugCard::of).toList();
  }

  public static List<BugCard> ofHangs(Digest digest) {
    List<BugCard> cards = new ArrayList<>();
    for (Bugs.Hang hang : digest.analysis().bugs().hangs().stream().limit(TOP_HANGS).toList()) {
      long threads = hang.places().stream().map(place -> place.site().thread()).distinct().count();
      Heading heading =
          new Heading(
              "hang-" + (cards.size() + 1),
              "stopped",
              "minor",
              false,
              firstPlace(hang.places()),
              "Where the threads were when the program was stopped.",
              Numbers.count(threads, "thread"));
      cards.add(new BugCard(heading, 0, Variable.UNKNOWN, hang.places(), "", hang.circumstances()));
    }
    return cards;
  }

  private static BugCard of(Bug bug) {
    List<String> identity = new ArrayList<>(List.of(bug.kind().label(), bug.message()));
    bug.places().forEach(place -> identity.add(Places.full(place.site())));
    Heading heading =
        new Heading(
            "bug-" + Sha256.shortName(identity),
            bug.kind().label(),
            "alarm",
            bug.isUncertain(),
            firstPlace(bug.places()),
            bug.message(),
            Numbers.count(bug.count(), "time"));
    return new BugCard(
        heading, bug.count(), bug.variable(), bug.places(), bug.doubt(), bug.circumstances());
  }

  private static String firstPlace(List<Finding.Related> places) {
    return places.isEmpty() ? "" : Places.brief(places.get(0).site());
  }

  /** The first few. */
  public List<Stop> stops() {
    Map<List<Object>, Stop> alike = new LinkedHashMap<>();
    for (Finding.Related place : places) {
      List<Object> key = List.of(place.role(), place.site().location(), place.site().stack());
      Stop first = alike.putIfAbsent(key, new Stop(place, new ArrayList<>()));
      if (first != null) {
        first.others.add(place.site().thread());
      }
    }
    return alike.values().stream().limit(MAX_STOPS).toList();
  }

  public int placesLeftOut() {
    return places.size() - stops().stream().mapToInt(stop -> 1 + stop.others.size()).sum();
  }

  /** The threads that head a stop. */
  public List<Integer> threads() {
    return stops().stream().map(stop -> stop.place.site().thread()).distinct().toList();
  }

  /** Empty if it is one of the places. */
  public List<SourceFrame> allocation() {
    return places.stream().anyMatch(place -> place.site().stack().equals(variable.allocation()))
        ? List.of()
        : variable.allocation();
  }
}
