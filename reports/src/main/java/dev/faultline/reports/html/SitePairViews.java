package dev.faultline.reports.html;

import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the page shows of the exception sites. */
public final class SitePairViews {
  private static final int TOP_SITE_PAIRS = 200;
  private static final int TOP_SITES_OF_A_SCHEME = 10;

  private SitePairViews() {}

  /** The top sites, and each scheme's own, so that a loud scheme hides no quiet one. */
  public static List<SitePair> shown(Digest digest) {
    Set<String> ids = new HashSet<>();
    digest.sitePairs().stream().limit(TOP_SITE_PAIRS).forEach(site -> ids.add(site.id()));
    for (SchemeResult result : digest.analysis().schemes()) {
      digest.sitePairsOf(result).stream()
          .limit(TOP_SITES_OF_A_SCHEME)
          .forEach(s -> ids.add(s.id()));
    }
    return digest.sitePairs().stream().filter(site -> ids.contains(site.id())).toList();
  }

  public static String title(SitePair pair) {
    String one = Places.brief(pair.shown().access());
    String another = Places.brief(pair.shown().other());
    return one.equals(another) ? one : one + " ↔ " + another;
  }

  public static Table matrix(List<SitePair> sites, List<SchemeResult> schemes) {
    List<Column> columns = new ArrayList<>(List.of(Column.text("Site")));
    for (SchemeResult result : schemes) {
      columns.add(
          Column.number(result.scheme().id(), result.scheme().yardstick() ? "yardstick" : ""));
    }
    List<List<Cell>> rows = new ArrayList<>();
    for (SitePair pair : sites) {
      String mark = pair.predicted() ? " · predicted" : " · only the yardstick sees it";
      String detail = pair.variable() + (pair.yardstickOnly() ? mark : "");
      List<Cell> row = new ArrayList<>();
      row.add(Cell.code(title(pair)).linked("#site-" + pair.id()).detailed(detail));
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
