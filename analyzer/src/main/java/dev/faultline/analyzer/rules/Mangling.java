package dev.faultline.analyzer.rules;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Compares patterns for mangled C++ names with the demangled names in a trace. No demangler takes
 * wildcards, so both are reduced to an outline: the mangled scopes and name, without template
 * arguments or parameters. That of {@code app::Pool<int>::put} is {@code 3app4Pool3put}.
 */
final class Mangling {
  private static final String ANONYMOUS = "12_GLOBAL__N_1";
  private static final Map<String, String> OPERATORS =
      pairs(
          "() cl [] ix = aS + pl - mi * ml / dv % rm & an | or ^ eo += pL -= mI *= mL /= dV %= rM"
              + " &= aN |= oR ^= eO << ls >> rs <<= lS >>= rS == eq != ne < lt > gt <= le >= ge"
              + " <=> ss ! nt ~ co && aa || oo ++ pp -- mm , cm -> pt new nw new[] na delete dl"
              + " delete[] da");
  private static final Map<String, String> ABBREVIATIONS =
      pairs(
          "St St Sa St9allocator Sb St12basic_string Ss St12basic_string Si St13basic_istream"
              + " So St13basic_ostream Sd St14basic_iostream");

  private static final Pattern LAMBDA = Pattern.compile("\\{lambda[^{}]*}|\\$_\\d+");
  private static final Pattern PARAMETERS = Pattern.compile("(?<!operator)\\([^()]*\\)( const)?");
  private static final Pattern START = Pattern.compile("\\*?_Z");
  private static final Pattern LENGTH = Pattern.compile("\\d{1,4}");
  private static final Pattern LAMBDA_NUMBER = Pattern.compile("\\d*_");
  private static final Pattern STRUCTOR = Pattern.compile("[CD][0-5?]");

  /** Parts of a type in which a digit is no length, or a capital opens nothing. */
  private static final Pattern ATOM =
      Pattern.compile("L[a-z]n?\\d*E|[ST][0-9A-Z]*_|S[a-z]|(A|Dv)\\d*_|D[a-su-z]");

  /** Where the name may end, after a wildcard has hidden its structure. */
  private static final Pattern LOOSE_END = Pattern.compile("(?<![*\\d])E|E(?=[vbcijlmdf]+$)");

  private final String text;
  private final StringBuilder outline = new StringBuilder();
  private int at;

  private Mangling(String text, int start) {
    this.text = text;
    at = start;
  }

  static String outlineOfName(String function) {
    String name = function.replace("(anonymous namespace)", "@");
    name = Spellings.withoutTemplateArguments(LAMBDA.matcher(name).replaceAll("#"));
    StringBuilder outline = new StringBuilder();
    String scope = "";
    for (String part : PARAMETERS.matcher(name).replaceAll("").split("::", -1)) {
      outline.append(outlineOfPart(part.strip(), scope));
      scope = part;
    }
    return outline.toString();
  }

  private static String outlineOfPart(String part, String scope) {
    if (part.equals(scope)) {
      return "C";
    }
    if (part.startsWith("~")) {
      return "D";
    }
    String symbol = part.startsWith("operator") ? part.substring("operator".length()).strip() : "";
    return switch (part) {
      case "std" -> "St";
      case "@" -> ANONYMOUS;
      case "#" -> "Ul";
      default -> OPERATORS.getOrDefault(symbol, part.length() + part);
    };
  }

  /** Patterns for the outlines that it may match; none if it is not for a mangled name. */
  static List<String> outlinesOfPattern(String pattern) {
    Matcher start = START.matcher(pattern);
    if (start.lookingAt()) {
      return new Mangling(pattern, start.end()).outlines();
    }
    return pattern.startsWith("*") ? loose("", pattern) : List.of();
  }

  private List<String> outlines() {
    int enclosingFunctions = 0;
    while (take("Z")) {
      enclosingFunctions++;
    }
    boolean isWhole = name();
    for (; isWhole && enclosingFunctions > 0; enclosingFunctions--) {
      isWhole = skipToEnd() && name();
    }
    return isWhole ? List.of(outline.toString()) : loose(outline.toString(), text.substring(at));
  }

  private static List<String> loose(String known, String rest) {
    List<String> outlines = new ArrayList<>(List.of(known + rest));
    LOOSE_END
        .matcher(rest)
        .results()
        .forEach(end -> outlines.add(known + rest.substring(0, end.start())));
    return outlines;
  }

  /** Each of these gives false where a wildcard, or the pattern's end, stops it. */
  private boolean name() {
    if (!take("N")) {
      if (take("St")) {
        outline.append("St");
      }
      return part();
    }
    while (at < text.length() && "rVKRO".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    while (!take("E")) {
      if (!(take("I") ? skipToEnd() : part())) {
        return false;
      }
    }
    return true;
  }

  private boolean part() {
    take("L");
    String two = text.substring(at, Math.min(text.length(), at + 2));
    if (take("Ul")) {
      outline.append("Ul");
      return skipToEnd() && take(LAMBDA_NUMBER) != null;
    }
    if (STRUCTOR.matcher(two).matches() || two.equals("C*") || two.equals("D*")) {
      outline.append(two.charAt(0));
      at += two.endsWith("*") ? 1 : 2;
      return true;
    }
    if (ABBREVIATIONS.containsKey(two) || OPERATORS.containsValue(two)) {
      outline.append(ABBREVIATIONS.getOrDefault(two, two));
      at += 2;
      return true;
    }
    boolean isAbiTag = take("B");
    String identifier = identifier();
    if (identifier != null && !isAbiTag) {
      // Clang's name for a lambda.
      outline.append(identifier.startsWith("$_") ? "Ul" : identifier.length() + identifier);
    }
    return identifier != null;
  }

  private @Nullable String identifier() {
    int start = at;
    String digits = take(LENGTH);
    int end = digits == null ? start : at + Integer.parseInt(digits);
    if (digits == null || end > text.length() || text.substring(at, end).contains("*")) {
      at = start;
      return null;
    }
    String identifier = text.substring(at, end);
    at = end;
    return identifier;
  }

  /**
   * Skips types, up to the E that closes what is open. A star before an E stands for whole types.
   */
  private boolean skipToEnd() {
    int depth = 1;
    while (depth > 0
        && at < text.length()
        && (text.charAt(at) != '*' || text.startsWith("*E", at))) {
      if (take(ATOM) == null && identifier() == null) {
        char next = text.charAt(at++);
        boolean isInternalName =
            next == 'L' && LENGTH.matcher(text).region(at, text.length()).lookingAt();
        if (next == 'E') {
          depth--;
        } else if (("INFXJZL".indexOf(next) >= 0 && !isInternalName)
            || (next == 'U' && take("l"))) {
          depth++;
        }
      }
    }
    return depth == 0;
  }

  private boolean take(String expected) {
    boolean isNext = text.startsWith(expected, at);
    at += isNext ? expected.length() : 0;
    return isNext;
  }

  private @Nullable String take(Pattern expected) {
    Matcher next = expected.matcher(text).region(at, text.length());
    if (!next.lookingAt()) {
      return null;
    }
    at = next.end();
    return next.group();
  }

  private static Map<String, String> pairs(String words) {
    String[] all = words.split(" ", -1);
    Map<String, String> pairs = new HashMap<>();
    for (int index = 0; index < all.length; index += 2) {
      pairs.put(all[index], all[index + 1]);
    }
    return pairs;
  }
}
