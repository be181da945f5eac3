package dev.faultline.reports.html;

import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the page shows of the pairs of source lines that race. */
public final class SitePairViews {

  private SitePairViews() {}

  /** The id of the view with the races. */
  public static String view(Digest digest) {
    return digest.isCheck() ? "races" : "exceptions";
  }

  static String anchor(SitePair pair) {
    return "site-" + pair.id();
  }

  public static String title(SitePair pair) {
    String one = Places.brief(pair.shown().access());
    String another = Places.brief(pair.shown().other());
    return one.equals(another) ? one : one + " ↔ " + another;
  }

  /** It has a row for each pair that a card shows. */
  public static Table matrix(Digest digest, List<RaceCard> cards) {
    List<SchemeResult> schemes = digest.analysis().schemes();
    Set<String> shown = new HashSet<>();
    cards.forEach(card -> card.pairs().forEach(pair -> shown.add(pair.site().id())));
    List<SitePair> sites =
        digest.sitePairs().stream().filter(site -> shown.contains(site.id())).toList();
    List<Column> columns = new ArrayList<>(List.of(Column.text("Site")));
    for (SchemeResult result : schemes) {
      columns.add(
          Column.number(result.scheme().id(), result.scheme().yardstick() ? "yardstick" : ""));
    }
    List<List<Cell>> rows = new ArrayList<>();
    for (SitePair pair : sites) {
      String mark = pair.predicted() ? " · predicted" : " · only the yardstick sees it";
      String detail = Words.list(pair.variables()) + (pair.yardstickOnly() ? mark : "");
      List<Cell> row = new ArrayList<>();
      row.add(Cell.code(title(pair)).linked("#" + anchor(pair)).detailed(detail));
      for (SchemeResult result : schemes) {
        Long count = pair.counts().get(result.scheme().id());
        String style = result.scheme().yardstick() ? "hit race" : "hit";
        row.add(count == null ? Cell.NONE : Cell.number(count.doubleValue()).styled(style));
      }
      rows.add(row);
    }
    return new Table(columns, rows);
  }

  /** Where a region starts in the picture, in percent of the time up to the exception. */
  public static String startPercent(Finding.Timeline timeline, long start) {
    long origin = Math.min(timeline.regionStart(), timeline.otherRegionStart());
    double span = (double) Math.max(1, timeline.raisedAt() - origin);
    // The latest start leaves a sliver, so that even the shortest region shows.
    return Numbers.exact(Math.rint(Math.min(97, 100 * (double) (start - origin) / span)));
  }
}
