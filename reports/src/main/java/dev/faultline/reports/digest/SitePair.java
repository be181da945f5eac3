package dev.faultline.reports.digest;

import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.text.Sha256;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Every scheme's findings between one pair of source lines, in either order. Released reports call
 * it a site for short.
 *
 * @param shown the finding that stands for the others
 * @param counts exceptions by scheme id, for the schemes that raise here
 * @param count the most exceptions that one scheme raises here
 * @param yardstickOnly whether it is a race that no modelled hardware raises on
 */
public record SitePair(
    String id,
    List<Raised> findings,
    Finding shown,
    Map<String, Long> counts,
    long count,
    boolean yardstickOnly) {

  /** A finding and the scheme that made it. */
  public record Raised(SchemeInfo scheme, Finding finding) {}

  /** Those that hardware raises on come first and the predicted ones last, and then by count. */
  private static final Comparator<SitePair> RANK =
      Comparator.comparing(SitePair::yardstickOnly)
          .thenComparing(SitePair::predicted)
          .thenComparingLong(site -> -site.count);

  /** In the order of their {@link #RANK}. */
  public static List<SitePair> merge(List<SchemeResult> results) {
    List<Raised> all = new ArrayList<>();
    for (SchemeResult result : results) {
      result.findings().forEach(finding -> all.add(new Raised(result.scheme(), finding)));
    }
    return ranked(all);
  }

  static List<SitePair> ranked(List<Raised> findings) {
    Map<List<String>, List<Raised>> byPlaces = new LinkedHashMap<>();
    for (Raised raised : findings) {
      byPlaces.computeIfAbsent(places(raised.finding), places -> new ArrayList<>()).add(raised);
    }
    return byPlaces.values().stream().map(SitePair::of).sorted(RANK).toList();
  }

  public static String idOf(Finding finding) {
    return Sha256.shortName(places(finding));
  }

  private static List<String> places(Finding finding) {
    return Places.pair(finding.access(), finding.other());
  }

  private static SitePair of(List<Raised> findings) {
    Map<String, Long> counts = new LinkedHashMap<>();
    Raised shown = findings.get(0);
    long most = 0;
    for (Raised raised : findings) {
      most = Math.max(most, counts.merge(raised.scheme.id(), raised.finding.count(), Long::sum));
      if ((shown.scheme.yardstick() && !raised.scheme.yardstick())
          || (shown.finding.kind().predicted() && !raised.finding.kind().predicted())
          || (shown.scheme.equals(raised.scheme)
              && shown.finding.kind().predicted() == raised.finding.kind().predicted()
              && shown.finding.isUncertain()
              && !raised.finding.isUncertain())) {
        shown = raised;
      }
    }
    return new SitePair(
        idOf(shown.finding), findings, shown.finding, counts, most, shown.scheme.yardstick());
  }

  /** Whether it raced only in other orders of the locks than this run's. */
  public boolean predicted() {
    return shown.kind().predicted();
  }

  /** What it is, in a word. */
  public String tag() {
    if (predicted()) {
      return "predicted";
    }
    return yardstickOnly ? "race" : "exception";
  }

  /** The variable of the finding that is shown. */
  public String variable() {
    return Places.variable(shown);
  }

  /** Every variable that the two lines race on, with the shown one first. */
  public List<String> variables() {
    Map<String, String> byStorage = new LinkedHashMap<>();
    byStorage.put(shown.variable().name(), variable());
    for (Raised raised : findings) {
      byStorage.putIfAbsent(raised.finding.variable().name(), Places.variable(raised.finding));
    }
    return List.copyOf(byStorage.values());
  }

  public List<String> kinds() {
    return findings.stream().map(raised -> raised.finding.kind().name()).distinct().toList();
  }

  public List<Integer> threads() {
    return findings.stream()
        .flatMap(raised -> raised.finding.threads().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** The first finding of each scheme that has something to add to the two accesses. */
  public List<Raised> explanations() {
    Map<String, Raised> byScheme = new LinkedHashMap<>();
    for (Raised raised : findings) {
      if (raised.finding.kind().predicted() == predicted()
          && (!raised.finding.related().isEmpty() || !raised.finding.notes().isEmpty())) {
        byScheme.putIfAbsent(raised.scheme.id(), raised);
      }
    }
    return List.copyOf(byScheme.values());
  }
}
