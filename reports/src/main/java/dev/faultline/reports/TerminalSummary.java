package dev.faultline.reports;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.digest.Sources;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Prints the main findings as a compiler prints diagnostics, and the verdict last. */
public final class TerminalSummary {
  private static final int MAX_SITE_PAIRS = 10;
  private static final int MAX_FALSE_SHARING = 3;
  private static final int MAX_FUNCTIONS = 4;
  private static final int MAX_MESSAGE_LENGTH = 400;

  private enum Style {
    PLAIN("0"),
    BOLD("1"),
    ERROR("1;31"),
    WARNING("1;35"),
    NOTE("1;36");

    private final String code;

    Style(String code) {
      this.code = code;
    }
  }

  private final Digest digest;
  private final PrintWriter out;
  private final boolean colour;

  private TerminalSummary(Digest digest, PrintWriter out, boolean colour) {
    this.digest = digest;
    this.out = out;
    this.colour = colour;
  }

  /** No control character of the traced program's reaches {@code out}. */
  public static void print(Analysis analysis, PrintWriter out, boolean colour) {
    new TerminalSummary(Digest.of(analysis), out, colour).print();
    out.flush();
  }

  private void print() {
    digest.sitePairs().stream().limit(MAX_SITE_PAIRS).forEach(this::sitePair);
    leftOut(digest.sitePairs().size() - MAX_SITE_PAIRS, "more site", "exceptions.csv");
    digest.worthFixing().stream().limit(MAX_FALSE_SHARING).forEach(this::falseSharing);
    leftOut(digest.worthFixing().size() - MAX_FALSE_SHARING, "more case", "false-sharing.csv");
    schemeTable();
    Analysis.Run run = digest.analysis().run();
    if (run.hasOneMachine()
        || digest.analysis().schemes().stream().filter(r -> !r.traffic().isEmpty()).count() > 1) {
      out.println("machine: " + styled(Style.PLAIN, Costs.machine(run.machine())));
    }
    if (run.wasReplayed()) {
      out.println(
          "parallelism: "
              + Numbers.readable(run.parallelism())
              + " of "
              + count(run.threads(), "thread")
              + " running at once, on average");
    }
    busiestFunctions(digest.analysis().coverage());
    for (String caveat : digest.caveats()) {
      out.println(styled(Style.NOTE, "note: ") + styled(Style.PLAIN, caveat));
    }
    out.println(styled(Style.BOLD, digest.verdict()));
  }

  private void busiestFunctions(Coverage coverage) {
    if (!coverage.functions().isEmpty()) {
      String functions =
          coverage.functions().stream()
              .limit(MAX_FUNCTIONS)
              .map(
                  function ->
                      shortened(function.name()) + " " + Math.round(100 * function.share()) + "%")
              .collect(Collectors.joining(", "));
      out.println(
          (coverage.isSampled() ? "the samples are in: " : "the window is in: ")
              + styled(Style.PLAIN, functions));
    }
  }

  private void sitePair(SitePair pair) {
    Finding shown = pair.shown();
    String message = shortened(pair.headline()) + " [" + pair.tally() + "]";
    if (pair.yardstickOnly()) {
      diagnostic(Places.full(shown.access()), Style.WARNING, "warning", message);
    } else {
      diagnostic(Places.full(shown.access()), Style.ERROR, "error", message);
    }
    excerpt(shown.access().location());
    secondAccess(shown.access(), shown.other(), pair.earlierAccess());
    allocation(shown.variable());
    Set<String> said = new HashSet<>();
    for (SitePair.Raised explanation : pair.explanations()) {
      Finding finding = explanation.finding();
      for (Finding.Related related : finding.related()) {
        if (said.add(Places.full(related.site()) + related.role())) {
          note(Places.full(related.site()), related.role());
        }
      }
      finding.notes().stream()
          .filter(said::add)
          .forEach(text -> note(Places.full(finding.access()), text));
    }
    out.println();
  }

  private void falseSharing(FalseSharing sharing) {
    AccessSite access = sharing.pair().access();
    diagnostic(Places.full(access), Style.WARNING, "warning", shortened(sharing.headline()));
    excerpt(access.location());
    secondAccess(access, sharing.pair().other(), sharing.otherAccess());
    note(Places.full(access), sharing.cure().advice());
    out.println();
  }

  private void secondAccess(AccessSite first, AccessSite second, String message) {
    note(Places.full(second), message);
    if (!Places.full(second).equals(Places.full(first))) {
      excerpt(second.location());
    }
  }

  private void allocation(Variable variable) {
    variable.allocation().stream()
        .filter(frame -> !frame.system() && frame.line() > 0)
        .findFirst()
        .ifPresent(frame -> note(Places.full(frame), "the memory was allocated here"));
  }

  private void note(String place, String message) {
    diagnostic(place, Style.NOTE, "note", shortened(message));
  }

  private void diagnostic(String place, Style style, String severity, String message) {
    out.print(styled(Style.BOLD, place + ":") + " " + styled(style, severity + ":") + " ");
    out.println(styled(Style.PLAIN, message));
  }

  private void excerpt(SourceFrame frame) {
    for (Sources.Line line : digest.sources().around(frame, 0)) {
      out.println(padded(Integer.toString(line.number()), 6) + " | " + line.text());
    }
  }

  private void leftOut(int number, String noun, String file) {
    if (number > 0) {
      out.println("... and " + count(number, noun) + "; with --out, " + file + " lists them all.");
      out.println();
    }
  }

  private void schemeTable() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("scheme", "exceptions", "sites", "added traffic", "storage", "slowdown"));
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
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows.subList(1, rows.size())) {
      for (int column = 0; column < widths.length; column++) {
        if (!row.get(column).isEmpty()) {
          int needed = Math.max(row.get(column).length(), rows.get(0).get(column).length());
          widths[column] = Math.max(widths[column], needed);
        }
      }
    }
    for (int index = 0; index < rows.size() && rows.size() > 1; index++) {
      out.println(styled(index == 0 ? Style.BOLD : Style.PLAIN, tableRow(rows.get(index), widths)));
    }
  }

  /** A column that is empty for every scheme has no width, and is left out. */
  private static String tableRow(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder(cells.get(0));
    line.append(" ".repeat(widths[0] - cells.get(0).length()));
    for (int column = 1; column < widths.length; column++) {
      if (widths[column] > 0) {
        String cell = cells.get(column);
        line.append(padded(cell.isEmpty() ? "-" : cell, widths[column] + 2));
      }
    }
    return line.toString();
  }

  private String styled(Style style, String text) {
    String safe = Words.visible(text);
    return colour && style != Style.PLAIN ? "\033[" + style.code + "m" + safe + "\033[0m" : safe;
  }

  private static String shortened(String message) {
    return Words.shortened(message, MAX_MESSAGE_LENGTH);
  }

  private static String padded(String text, int width) {
    return " ".repeat(Math.max(0, width - text.length())) + text;
  }
}
