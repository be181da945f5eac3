package dev.faultline.reports.terminal;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.digest.Digest;
import java.util.ArrayList;
import java.util.List;

/** The schemes side by side. A column that is empty for every scheme is left out. */
public final class SchemeTable {
  private static final List<String> HEADER =
      List.of("scheme", "exceptions", "sites", "added traffic", "storage", "slowdown");

  private SchemeTable() {}

  public static void print(Digest digest, Screen screen) {
    List<List<String>> rows = new ArrayList<>();
    int cores = digest.analysis().run().cores();
    for (SchemeResult result : digest.analysis().schemes()) {
      rows.add(
          List.of(
              result.scheme().id(),
              count(result.exceptions()),
              count(digest.sitePairsOf(result).size()),
              Costs.traffic(result),
              Costs.storage(result.metrics(), cores).map(Costs::text).orElse(""),
              Costs.slowdown(result.metrics()).map(Costs::text).orElse("")));
    }
    int[] widths = new int[HEADER.size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        if (!row.get(column).isEmpty()) {
          int needed = Math.max(row.get(column).length(), HEADER.get(column).length());
          widths[column] = Math.max(widths[column], needed);
        }
      }
    }
    if (!rows.isEmpty()) {
      screen.line(Screen.Style.BOLD, line(HEADER, widths));
      rows.forEach(row -> screen.line(line(row, widths)));
    }
  }

  private static String line(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder(cells.get(0));
    line.append(" ".repeat(widths[0] - cells.get(0).length()));
    for (int column = 1; column < widths.length; column++) {
      if (widths[column] > 0) {
        String cell = cells.get(column);
        line.append(Screen.padded(cell.isEmpty() ? "-" : cell, widths[column] + 2));
      }
    }
    return line.toString();
  }
}
