package dev.faultline.reports.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Markdown page that takes a study's results between a line {@code <!-- STUDY: BLOCK WORD... -->}
 * and a line {@code <!-- end -->}. All else stays as it is, other studies' blocks included.
 */
public final class MarkdownPage {
  private static final Pattern START =
      Pattern.compile("\\s*<!--\\s*([^:]+?)\\s*:\\s*(.*?)\\s*-->\\s*");
  private static final Pattern END = Pattern.compile("(?i)\\s*<!--\\s*end\\s*-->\\s*");

  /**
   * The page with its blocks written.
   *
   * @param charts the SVG files that belong beside it, by name
   */
  public record Filled(String text, Map<String, String> charts) {}

  /** What a marker may ask for, and the words that must follow. */
  enum Kind {
    COSTS("", ""),
    PROGRAMS("", ""),
    CHART(" NAME.svg", "\\w[\\w.-]*\\.svg"),
    PAPERS("", ""),
    PAPER(" SCHEME METRIC...", "\\S+( \\S+)+"),
    SITES(" SCHEME...", ".+"),
    COUNTS(" METRIC SCHEME...", "\\S+( \\S+)+");

    private final String usage;
    private final String words;

    Kind(String usage, String words) {
      this.usage = usage;
      this.words = words;
    }

    private String usage() {
      return name().toLowerCase(Locale.ROOT) + usage;
    }
  }

  /** The lines after {@code start} and before {@code end} are replaced. */
  private record Block(int start, int end, Kind kind, List<String> words) {}

  private final String name;
  private final List<String> lines;
  private final List<Block> blocks = new ArrayList<>();

  /** Throws a {@link MarkerException} that names the line of the first mistake. */
  public MarkdownPage(String name, String text, String studyName) {
    this.name = name;
    lines = List.of(text.split("\n", -1));
    for (int at = 0; at < lines.size(); at++) {
      Matcher marker = START.matcher(lines.get(at));
      if (marker.matches() && marker.group(1).equalsIgnoreCase(studyName)) {
        blocks.add(block(at, List.of(marker.group(2).split("\\s+", -1))));
      }
    }
    if (blocks.isEmpty()) {
      throw new MarkerException(
          name
              + " has no place for this study; add the lines <!-- "
              + studyName
              + ": costs --> and <!-- end -->");
    }
  }

  /** Throws a {@link MarkerException} if a marker asks for what the study does not have. */
  public Filled fill(Study study, Path folder) {
    Map<String, String> charts = new LinkedHashMap<>();
    MarkdownBlocks writer = new MarkdownBlocks(new StudyResults(study, folder), charts);
    List<String> filled = new ArrayList<>();
    int copied = 0;
    for (Block block : blocks) {
      filled.addAll(lines.subList(copied, block.start + 1));
      try {
        filled.add(writer.write(block.kind, block.words));
      } catch (MarkerException lacking) {
        throw mistake(block.start, lacking.getMessage() + "; change the marker or the manifest");
      }
      copied = block.end;
    }
    filled.addAll(lines.subList(copied, lines.size()));
    return new Filled(String.join("\n", filled), charts);
  }

  private Block block(int start, List<String> marker) {
    int end = start + 1;
    // Running on to another block's end would delete the text between the two.
    while (end < lines.size()
        && !END.matcher(lines.get(end)).matches()
        && !START.matcher(lines.get(end)).matches()) {
      end++;
    }
    if (end == lines.size() || !END.matcher(lines.get(end)).matches()) {
      throw mistake(start, "this block has no end; add the line <!-- end -->");
    }
    List<String> words = marker.subList(1, marker.size());
    List<String> usages = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      if (kind.name().equalsIgnoreCase(marker.get(0))
          && String.join(" ", words).matches(kind.words)) {
        return new Block(start, end, kind, words);
      }
      usages.add(kind.usage());
    }
    throw mistake(start, "a block must be one of: " + String.join(", ", usages));
  }

  private MarkerException mistake(int line, String message) {
    return new MarkerException(name + ":" + (line + 1) + ": " + message);
  }
}
