package dev.faultline.analyzer.rules;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Splits another tool's suppressions into entries. ThreadSanitizer's take a line each, and
 * Valgrind's a block in braces. In both, only a whole line is a comment.
 */
final class SuppressionsFile {
  /** A line without its outer blanks. The place reads {@code file:line}. */
  record Line(String place, String text) {
    RulesException error(String message) {
      return new RulesException(place + ": " + message);
    }
  }

  private SuppressionsFile() {}

  static List<Rule> parse(String name, String text) {
    List<Rule> rules = new ArrayList<>();
    for (Iterator<Line> lines = lines(name, text).iterator(); lines.hasNext(); ) {
      Line line = lines.next();
      if (line.text.equals("{")) {
        ValgrindSuppression.parse(line, block(line, lines)).ifPresent(rules::add);
      } else {
        rules.add(SanitizerSuppression.parse(line));
      }
    }
    return rules;
  }

  private static List<Line> lines(String name, String text) {
    List<Line> lines = new ArrayList<>();
    int number = 0;
    for (String raw : text.lines().toList()) {
      Line line = new Line(name + ":" + ++number, RuleParser.withoutOuterBlanks(raw));
      if (!line.text.isEmpty() && !line.text.startsWith("#")) {
        RulesException.refuseUndecodable(line.place, line.text);
        lines.add(line);
      }
    }
    return lines;
  }

  private static List<Line> block(Line opening, Iterator<Line> lines) {
    List<Line> block = new ArrayList<>();
    while (lines.hasNext()) {
      Line line = lines.next();
      if (line.text.equals("}")) {
        return block;
      }
      if (line.text.equals("{")) {
        break;
      }
      block.add(line);
    }
    throw opening.error("this suppression has no end; add a line with '}'");
  }
}
