package dev.faultline.reports.html;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page shows of the races on one variable.
 *
 * @param pairs those that it shows in full; the first stands for the others
 */
public record RaceCard(Heading heading, RacyVariable race, List<Pair> pairs) {
  private static final int TOP_VARIABLES = 200;
  private static final int TOP_OF_A_SCHEME = 10;
  private static final int MAX_PAIRS_OF_A_CARD = 20;
  private static final int PAIRS_OF_THE_PAGE = 2 * TOP_VARIABLES;
  private static final int MAX_LINES = 100;

  /**
   * A pair of source lines.
   *
   * @param anchor null if an earlier card has it, since the same lines may race on two variables
   */
  public record Pair(SitePair site, @Nullable String anchor) {
    /** Only some schemes give advice, and the one that is shown may not be among them. */
    public String advice() {
      return Stream.concat(
              Stream.of(site.shown()), site.findings().stream().map(SitePair.Raised::finding))
          .map(finding -> finding.circumstances().advice())
          .filter(advice -> !advice.isEmpty())
          .findFirst()
          .orElse("");
    }
  }

  /** The top variables, and each scheme's top sites, so that a loud scheme hides no quiet one. */
  public static List<RaceCard> of(Digest digest) {
    Set<String> wanted = new HashSet<>();
    for (SchemeResult result : digest.analysis().schemes()) {
      digest.sitePairsOf(result).stream()
          .limit(TOP_OF_A_SCHEME)
          .forEach(site -> wanted.add(site.id()));
    }
    List<RacyVariable> races = digest.races();
    int cardCount = Math.max(1, Math.min(TOP_VARIABLES, races.size()));
    int pairsOfACard = Math.min(MAX_PAIRS_OF_A_CARD, PAIRS_OF_THE_PAGE / cardCount);
    Set<String> anchored = new HashSet<>();
    List<RaceCard> cards = new ArrayList<>();
    for (RacyVariable race : races) {
      Predicate<SitePair> isMissing =
          site -> wanted.contains(site.id()) && !anchored.contains(site.id());
      if (cards.size() < TOP_VARIABLES || race.pairs().stream().anyMatch(isMissing)) {
        List<Pair> pairs = new ArrayList<>();
        for (SitePair site : race.pairs()) {
          if (pairs.size() < pairsOfACard || isMissing.test(site)) {
            pairs.add(new Pair(site, anchored.add(site.id()) ? SitePairViews.anchor(site) : null));
          }
        }
        cards.add(new RaceCard(Heading.of(race, digest), race, pairs));
      }
    }
    return cards;
  }

  public String advice() {
    return pairs.stream()
        .map(Pair::advice)
        .filter(advice -> !advice.isEmpty())
        .findFirst()
        .orElse("");
  }

  /** Each scheme's count, over all the pairs. */
  public Map<String, Long> counts() {
    Map<String, Long> counts = new LinkedHashMap<>();
    race.pairs()
        .forEach(
            site ->
                site.counts().forEach((scheme, count) -> counts.merge(scheme, count, Long::sum)));
    return counts;
  }

  public String threads() {
    return Words.list(
        race.findings()
            .flatMap(finding -> finding.threads().stream())
            .distinct()
            .sorted()
            .map(String::valueOf)
            .toList());
  }

  public String kinds() {
    return race.findings()
        .map(finding -> finding.kind().name())
        .distinct()
        .collect(Collectors.joining(", "));
  }

  /** The source lines that take part, by file and number. */
  public String lines() {
    List<AccessSite> all = race.lines();
    String listed =
        all.stream()
            .limit(MAX_LINES)
            .sorted(
                Comparator.comparing((AccessSite site) -> site.location().file())
                    .thenComparing(site -> site.location().line()))
            .map(Places::brief)
            .collect(Collectors.joining(", "));
    return all.size() <= MAX_LINES
        ? listed
        : listed + " and " + Numbers.count(all.size() - MAX_LINES) + " more";
  }
}
