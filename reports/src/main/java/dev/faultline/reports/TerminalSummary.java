package dev.faultline.reports;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.story.BugStory;
import dev.faultline.reports.story.RaceStory;
import dev.faultline.reports.story.ScheduleStory;
import dev.faultline.reports.story.Story;
import dev.faultline.reports.terminal.Diagnostics;
import dev.faultline.reports.terminal.SchemeTable;
import dev.faultline.reports.terminal.Screen;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Prints the main findings as a compiler prints diagnostics, and the verdict last. */
public final class TerminalSummary {
  private static final int MAX_IN_FULL = 10;

  /** Further races and bugs get a line each, since a log may be all that is kept. */
  private static final int MAX_NAMED = 100;

  private static final int MAX_FALSE_SHARING = 3;
  private static final int MAX_FUNCTIONS = 4;
  private static final int MAX_NAME_LENGTH = 400;

  private final Digest digest;
  private final Screen screen;
  private final Diagnostics diagnostics;

  private TerminalSummary(Digest digest, Screen screen) {
    this.digest = digest;
    this.screen = screen;
    diagnostics = new Diagnostics(screen, digest.sources());
  }

  /** No control character of the traced program's reaches {@code out}. */
  public static void print(Digest digest, PrintWriter out, boolean colour) {
    new TerminalSummary(digest, new Screen(out, colour)).print();
    out.flush();
  }

  private void print() {
    tell(digest.bugs(), BugStory::of, "bug", "bugs.csv lists");
    boolean isCheck = digest.isCheck();
    tell(digest.races(), race -> RaceStory.of(race, isCheck), "variable", "the CSV report lists");
    List<FalseSharing> sharing = digest.worthFixing();
    sharing.stream().limit(MAX_FALSE_SHARING).map(Story::of).forEach(diagnostics::print);
    leftOut(sharing.size() - MAX_FALSE_SHARING, "case", "false-sharing.csv lists");
    tell(digest.analysis().bugs().hangs(), BugStory::of, "stopped process", "report.json lists");
    if (digest.analysis().exploration().hasFailed()) {
      diagnostics.print(ScheduleStory.of(digest.analysis().exploration()));
    }
    if (!isCheck) {
      figures();
    }
    busiestFunctions(digest.analysis().coverage());
    for (String caveat : digest.caveats()) {
      screen.print(Screen.Style.NOTE, "note: ").line(caveat);
    }
    screen.line(Screen.Style.BOLD, digest.verdict());
  }

  private <T> void tell(List<T> findings, Function<T, Story> story, String noun, String whole) {
    findings.stream().limit(MAX_IN_FULL).map(story).forEach(diagnostics::print);
    if (findings.size() > MAX_IN_FULL) {
      findings.stream()
          .limit(MAX_NAMED)
          .skip(MAX_IN_FULL)
          .map(story)
          .forEach(diagnostics::printHead);
      screen.line("");
    }
    leftOut(findings.size() - MAX_NAMED, noun, whole);
  }

  private void leftOut(int number, String noun, String whole) {
    if (number > 0) {
      screen.line(
          "... and " + count(number, "more " + noun) + "; with --out, " + whole + " them all.");
      screen.line("");
    }
  }

  private void figures() {
    SchemeTable.print(digest, screen);
    Analysis.Run run = digest.analysis().run();
    if (run.hasOneMachine()
        || digest.analysis().schemes().stream().filter(r -> !r.traffic().isEmpty()).count() > 1) {
      screen.line("machine: " + Costs.machine(run.machine()));
    }
    if (run.wasReplayed()) {
      screen.line(
          "parallelism: "
              + Numbers.readable(run.parallelism())
              + " of "
              + count(run.threads(), "thread")
              + " running at once, on average");
    }
  }

  private void busiestFunctions(Coverage coverage) {
    if (!coverage.functions().isEmpty()) {
      String functions =
          coverage.functions().stream()
              .limit(MAX_FUNCTIONS)
              .map(
                  function ->
                      Words.shortened(function.name(), MAX_NAME_LENGTH)
                          + " "
                          + Math.round(100 * function.share())
                          + "%")
              .collect(Collectors.joining(", "));
      screen.line(
          (coverage.isSampled() ? "the samples are in: " : "the window is in: ") + functions);
    }
  }
}
