package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.source.Expression.Kind;
import dev.faultline.analyzer.describe.source.Expression.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Inline assembly that is one volatile move to or from memory: an atomic load or store. */
final class Assembly {
  private static final Pattern MOVE = Pattern.compile("\\bmov([bwlq]?|[sz][bwlx][wlqd]?)\\b");
  private static final Pattern SEPARATOR = Pattern.compile(";|\\\\n");
  private static final Pattern ONTO_MEMORY = Pattern.compile(",\\s*[-\\w]*\\(%");

  private Assembly() {}

  static boolean isKeyword(String word) {
    return word.equals("asm") || word.equals("__asm") || word.equals("__asm__");
  }

  /** The operations of the statement whose keyword is at an index. */
  static List<Operation> at(List<Token> tokens, int keyword) {
    int open = keyword + 2;
    int close =
        Token.is(tokens, open, "(") && tokens.get(open - 1).text().contains("volatile")
            ? Token.partner(tokens, open)
            : -1;
    StringBuilder template = new StringBuilder();
    int at = open + 1;
    for (; at < close && !tokens.get(at).text().startsWith(":"); at++) {
      template.append(tokens.get(at).text().replace("\"", ""));
    }
    List<String> moves =
        SEPARATOR.splitAsStream(template).filter(part -> MOVE.matcher(part).find()).toList();
    if (moves.size() != 1) {
      return List.of();
    }
    String move = moves.get(0);
    if (move.contains("(%")) {
      return List.of(
          new Operation(ONTO_MEMORY.matcher(move).find() ? Kind.STORE : Kind.LOAD, at, close));
    }
    List<Operation> found = new ArrayList<>();
    for (; at < close; at++) {
      String constraint = tokens.get(at).text();
      if (constraint.matches("\"[=+]?m\"") && Token.is(tokens, at + 1, "(")) {
        int end = Token.partner(tokens, at + 1);
        if (!constraint.contains("=")) {
          found.add(new Operation(Kind.LOAD, at + 2, end));
        }
        if (!constraint.equals("\"m\"")) {
          found.add(new Operation(Kind.STORE, at + 2, end));
        }
      }
    }
    return found;
  }
}
