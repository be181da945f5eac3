package dev.faultline.reports.html;

import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.List;

/**
 * The line that stands for a card, on the card itself and under "Start here".
 *
 * @param id the card's
 * @param style the tag's CSS class
 * @param text {@link Prose} that follows the place
 */
public record Heading(
    String id,
    String tag,
    String style,
    boolean isUncertain,
    String place,
    String text,
    String amount) {
  private static final int LEADING = 3;
  private static final int LEADING_CASES = 2;

  /** The first few of each kind. */
  public static List<Heading> leads(Digest digest) {
    List<Heading> leads = new ArrayList<>();
    BugCard.ofBugs(digest).stream().limit(LEADING).map(BugCard::heading).forEach(leads::add);
    BugCard.ofHangs(digest).stream().limit(1).map(BugCard::heading).forEach(leads::add);
    digest.races().stream().limit(LEADING).map(race -> of(race, digest)).forEach(leads::add);
    digest.worthFixing().stream().limit(LEADING_CASES).map(Heading::of).forEach(leads::add);
    return leads;
  }

  static Heading of(RacyVariable race, Digest digest) {
    SitePair first = race.first();
    String style = first.yardstickOnly() ? "race" : "alarm";
    int more = race.pairs().size() - 1;
    return new Heading(
        "race-" + race.id(),
        digest.isCheck() && !first.predicted() ? "data race" : first.tag(),
        first.predicted() ? "predicted" : style,
        race.isUncertain(),
        SitePairViews.title(first),
        first.shown().kind().meaning()
            + " on "
            + race.name()
            + (more == 0 ? "" : ", and at " + Numbers.count(more, "more pair") + " of lines"),
        Numbers.count(race.count(), "time"));
  }

  public static Heading of(FalseSharing sharing) {
    return new Heading(
        "line-" + sharing.id(),
        sharing.isWorthFixing() ? "false sharing" : "minor",
        sharing.isWorthFixing() ? "sharing" : "minor",
        false,
        Places.brief(sharing.pair().access()),
        sharing.variable()
            + (sharing.lines() == 1 ? "" : ", in " + Numbers.count(sharing.lines(), "cache line")),
        Numbers.count(sharing.misses(), "miss"));
  }
}
