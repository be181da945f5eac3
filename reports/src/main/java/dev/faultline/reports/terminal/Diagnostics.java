package dev.faultline.reports.terminal;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.Sources;
import dev.faultline.reports.story.Story;
import dev.faultline.reports.terminal.Screen.Style;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Prints stories. Each message starts with {@code file:line:}, so that an editor can jump there.
 */
public record Diagnostics(Screen screen, Sources sources) {
  private static final int MAX_MESSAGE_LENGTH = 1000;
  private static final int MAX_FRAMES = 24;
  private static final String INDENT = " ".repeat(9);

  public void print(Story story) {
    printHead(story);
    Set<String> quoted = new HashSet<>();
    details(story.head(), quoted);
    for (Story.Step step : story.steps()) {
      message(step.site(), Story.Severity.NOTE, step.text());
      details(step, quoted);
    }
    story.remarks().forEach(remark -> message(story.head().site(), Story.Severity.NOTE, remark));
    screen.line("");
  }

  /** Prints its first line alone. */
  public void printHead(Story story) {
    message(story.head().site(), story.severity(), story.head().text());
  }

  private void message(AccessSite site, Story.Severity severity, String text) {
    screen
        .print(
            Style.BOLD,
            (site.equals(AccessSite.unknown(site.thread())) ? "faultline" : Places.full(site))
                + ":")
        .print(Style.PLAIN, " ")
        .print(Style.valueOf(severity.name()), severity.label() + ":")
        .line(" " + Words.shortened(text, MAX_MESSAGE_LENGTH));
  }

  private void details(Story.Step step, Set<String> quoted) {
    if (step.detail().hasSource() && quoted.add(Places.full(step.site()))) {
      for (Sources.Line line : sources.around(step.site().location(), 0)) {
        screen.line(Screen.padded(Integer.toString(line.number()), 6) + " | " + line.text());
      }
    }
    if (step.detail().hasStack()) {
      stack(withoutStartUp(step.site().stack()));
    }
  }

  /** Of a long run of system frames, the one that the program called says enough. */
  private void stack(List<SourceFrame> stack) {
    int printed = 0;
    int at = 0;
    for (; at < stack.size() && printed < MAX_FRAMES; at++, printed++) {
      int last = at;
      while (last + 1 < stack.size() && stack.get(last).system() && stack.get(last + 1).system()) {
        last++;
      }
      if (last - at > 1 && last + 1 < stack.size()) {
        screen.line(INDENT + "... " + Numbers.count(last - at, "frame") + " in system code");
        at = last;
      }
      screen.line(INDENT + "#" + at + " " + describe(stack.get(at)));
    }
    if (at < stack.size()) {
      screen.line(INDENT + "... " + Numbers.count(stack.size() - at, "more frame"));
    }
  }

  private static String describe(SourceFrame frame) {
    String function = frame.function().isEmpty() ? "?" : Places.function(frame);
    String place = frame.system() ? Places.brief(frame) : Places.full(frame);
    return frame.file().isEmpty() && frame.binary().isEmpty() ? function : function + " " + place;
  }

  /** The calls that start {@code main} or a thread are the same everywhere. */
  private static List<SourceFrame> withoutStartUp(List<SourceFrame> stack) {
    int end = stack.size();
    while (end > 0
        && (stack.get(end - 1).system() || stack.get(end - 1).function().equals("_start"))) {
      end--;
    }
    return end == 0 ? stack : stack.subList(0, end);
  }
}
