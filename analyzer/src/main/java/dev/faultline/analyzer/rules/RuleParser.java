package dev.faultline.analyzer.rules;

import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.analyzer.rules.DeclaredFunction.Role;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses one line of a rules file. */
final class RuleParser {
  private static final List<String> KEYWORDS =
      List.of(
          "suppress",
          "atomic",
          "atomic-load",
          "atomic-store",
          "lock",
          "unlock",
          "read-lock",
          "read-unlock",
          "happens-before",
          "happens-after",
          "allocator",
          "deallocator");
  private static final List<String> TARGETS =
      Arrays.stream(Target.values()).map(Target::keyword).toList();

  private static final Pattern BLANKS = Pattern.compile("\\h+");
  private static final Pattern OUTER_BLANKS = Pattern.compile("^\\h++|(?<!\\h)\\h++$");
  private static final Pattern DECLARATION = Pattern.compile("([^\\h*?()\"]+)(?:\\h+(\\d))?");

  private static final Pattern MACRO = Pattern.compile("[A-Za-z_]\\w*");

  /** The System V ABI passes this many arguments in registers, where the recorder finds them. */
  private static final int LAST_ARGUMENT = 6;

  private final String place;
  private final String text;

  private RuleParser(String place, String text) {
    this.place = place;
    this.text = text;
  }

  /** Gives nothing for a blank line or a comment. {@code place} reads {@code file:line}. */
  static Optional<Rule> parse(String place, String line) {
    String text = withoutOuterBlanks(withoutComment(line));
    return text.isEmpty() ? Optional.empty() : Optional.of(new RuleParser(place, text).rule());
  }

  static String withoutOuterBlanks(String line) {
    return OUTER_BLANKS.matcher(line).replaceAll("");
  }

  /** A hash sign inside a word is no comment: it occurs in the names of C++ lambdas. */
  private static String withoutComment(String line) {
    boolean quoted = false;
    for (int at = 0; at < line.length(); at++) {
      char next = line.charAt(at);
      quoted ^= next == '"';
      if (next == '#' && !quoted && (at == 0 || Character.isWhitespace(line.charAt(at - 1)))) {
        return line.substring(0, at);
      }
    }
    return line;
  }

  private Rule rule() {
    RulesException.refuseUndecodable(place, text);
    if (text.equals("{") || SanitizerSuppression.looksLikeOne(text)) {
      throw error(
          "this is a suppression of ThreadSanitizer's or Valgrind's; give the file with --suppressions");
    }
    String description = place + ": " + text;
    String keyword = keyword(text, KEYWORDS, "rule");
    String operands = afterFirstWord(text);
    return switch (keyword) {
      case "suppress" -> suppression(description, operands);
      case "atomic" -> Rule.atomic(description, pattern(operands));
      default -> Rule.declaration(description, function(keyword, operands));
    };
  }

  private Rule suppression(String description, String operands) {
    String first = BLANKS.split(operands, 2)[0].toLowerCase(Locale.ROOT);
    String rest = afterFirstWord(operands);
    // Where a target comes second, the first word was meant as a kind.
    boolean hasKind =
        !TARGETS.contains(first)
            && (Case.KINDS.contains(first)
                || TARGETS.contains(BLANKS.split(rest, 2)[0].toLowerCase(Locale.ROOT)));
    List<String> kinds = hasKind ? List.of(keyword(operands, Case.KINDS, "kind")) : Case.KINDS;
    String targeted = hasKind ? rest : operands;
    Target target = Target.valueOf(keyword(targeted, TARGETS, "target").toUpperCase(Locale.ROOT));
    Glob pattern = new Glob(pattern(afterFirstWord(targeted)));
    return Rule.suppression(
        description, kinds, found -> target.spellings(found).anyMatch(pattern::matches));
  }

  private String keyword(String words, List<String> known, String what) {
    String word = BLANKS.split(words, 2)[0];
    String keyword = word.toLowerCase(Locale.ROOT);
    if (!known.contains(keyword)) {
      String cause =
          word.isEmpty() ? "the " + what + " is missing" : Suggestions.unknown(what, word, known);
      throw error(cause + " (a " + what + " is one of " + String.join(", ", known) + ")");
    }
    return keyword;
  }

  private static String afterFirstWord(String words) {
    String[] parts = BLANKS.split(words, 2);
    return parts.length == 2 ? parts[1] : "";
  }

  private String pattern(String operand) {
    String pattern = operand;
    if (operand.startsWith("\"")) {
      if (operand.length() < 2 || !operand.endsWith("\"")) {
        throw error("the closing quote must end the rule");
      }
      pattern = operand.substring(1, operand.length() - 1);
    }
    if (pattern.isEmpty()) {
      throw error("'" + text + "' needs a name or a pattern after it");
    }
    return pattern;
  }

  private DeclaredFunction function(String keyword, String operands) {
    Role role = Role.valueOf(keyword.toUpperCase(Locale.ROOT).replace('-', '_'));
    if (role.isMacro() && !MACRO.matcher(operands).matches()) {
      throw error("write '" + keyword + " MACRO', with the macro's exact name and nothing more");
    }
    Matcher parts = DECLARATION.matcher(operands);
    if (!parts.matches()) {
      throw error(
          "write '"
              + keyword
              + " FUNCTION [ARGUMENT]', with the function's exact name, without"
              + " parameters or wildcards, and the argument's number");
    }
    int first = role == Role.ALLOCATOR || role == Role.DEALLOCATOR ? 1 : 0;
    int argument = parts.group(2) == null ? 1 : Integer.parseInt(parts.group(2));
    if (argument < first || argument > LAST_ARGUMENT) {
      throw error("the argument's number must be from " + first + " to " + LAST_ARGUMENT);
    }
    return new DeclaredFunction(role, parts.group(1), argument);
  }

  private RulesException error(String message) {
    return new RulesException(place + ": " + message);
  }
}
