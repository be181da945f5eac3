package dev.faultline.analyzer.rules;

import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * A line of ThreadSanitizer's, such as {@code race:Cache::get}. Its template may match any part of
 * a function, a source file, a binary or a global; {@code ^} and {@code $} tie it to the ends.
 */
final class SanitizerSuppression {

  private static final Map<String, List<String>> KINDS_BY_TYPE =
      new TreeMap<>(
          Map.of(
              "race",
              Case.RACES,
              "race_top",
              Case.RACES,
              "mutex",
              List.of(Bug.Kind.MUTEX_MISUSE.label()),
              "thread",
              List.of(Bug.Kind.THREAD_LEAK.label()),
              "signal",
              List.of(Bug.Kind.SIGNAL_UNSAFE.label()),
              "deadlock",
              Case.CYCLES,
              "called_from_lib",
              Case.KINDS));

  private final Glob template;

  /** ThreadSanitizer's functions have their parameters, and a trace's do not. */
  private final Glob bareFunction;

  private SanitizerSuppression(String template) {
    this.template = glob(template);
    bareFunction = glob(withoutSignature(template));
  }

  static boolean looksLikeOne(String text) {
    return text.contains(":") && KINDS_BY_TYPE.containsKey(text.split(":", 2)[0]);
  }

  static Rule parse(SuppressionsFile.Line line) {
    String[] parts = line.text().split(":", 2);
    String type = parts[0].strip().toLowerCase(Locale.ROOT);
    List<String> kinds = KINDS_BY_TYPE.get(type);
    if (parts.length < 2 || type.contains(" ")) {
      throw line.error(
          "expected ThreadSanitizer's TYPE:PATTERN, or the '{' that starts a suppression of"
              + " Valgrind's; a file of Faultline's own rules goes with --rules");
    }
    if (kinds == null) {
      throw line.error(
          Suggestions.unknown("type", parts[0], KINDS_BY_TYPE.keySet())
              + " (a type is one of "
              + String.join(", ", KINDS_BY_TYPE.keySet())
              + ")");
    }
    if (parts[1].isBlank()) {
      throw line.error("'" + line.text() + "' needs a name or a pattern after it");
    }
    SanitizerSuppression suppression = new SanitizerSuppression(parts[1].strip());
    Predicate<Case> matches =
        switch (type) {
          case "race_top" ->
              found -> found.stacks().stream().anyMatch(stack -> suppression.matches(stack.get(0)));
          case "called_from_lib" ->
              found -> found.stacks().stream().anyMatch(suppression::isCalledFromLibrary);
          default ->
              found ->
                  found.frames().anyMatch(suppression::matches)
                      || suppression.matches(found.variable());
        };
    return Rule.suppression(line.place() + ": " + line.text(), kinds, matches);
  }

  private boolean matches(SourceFrame frame) {
    return matches(template, frame.file())
        || matches(template, frame.binary())
        || Spellings.ofFunction(frame).stream()
            .anyMatch(name -> template.matches(name) || bareFunction.matches(name));
  }

  private boolean matches(Variable variable) {
    return variable.kind() == Variable.Kind.GLOBAL && matches(template, variable.name());
  }

  private static boolean matches(Glob glob, String text) {
    return !text.isEmpty() && glob.matches(text);
  }

  /** ThreadSanitizer sees neither such a library's own code, nor its calls of the C library. */
  private boolean isCalledFromLibrary(List<SourceFrame> stack) {
    SourceFrame top = stack.get(0);
    SourceFrame caller =
        stack.stream()
            .filter(frame -> !frame.binary().equals(top.binary()))
            .findFirst()
            .orElse(top);
    return matches(template, top.binary()) || (top.system() && matches(template, caller.binary()));
  }

  private static Glob glob(String template) {
    int end = template.indexOf('$');
    String closed = end < 0 ? template + "*" : template.substring(0, end);
    return new Glob(closed.startsWith("^") ? closed.substring(1) : "*" + closed, false);
  }

  /** Turns {@code void put<int>(int) const} into {@code put<int>$}. */
  private static String withoutSignature(String template) {
    int start = 0;
    int parameters = -1;
    int nameStart = 0;
    int depth = 0;
    for (int at = 0; at < template.length(); at++) {
      char next = template.charAt(at);
      boolean isOperator = template.startsWith("operator", at - "operator".length());
      if (depth == 0 && next == ' ' && !isOperator) {
        start = at + 1;
      } else if (depth == 0 && next == '(' && !(isOperator && template.startsWith("()", at))) {
        parameters = at;
        nameStart = start;
      } else if (depth == 0 && template.startsWith("::", at)) {
        // Those parentheses belonged to a scope, as in "(anonymous namespace)::f".
        parameters = -1;
      }
      if (next == '(' || next == '{' || (next == '<' && !isOperator)) {
        depth++;
      } else if (next == ')' || next == '}' || next == '>') {
        depth = Math.max(0, depth - 1);
      }
    }
    return parameters <= nameStart ? template : template.substring(nameStart, parameters) + "$";
  }
}
