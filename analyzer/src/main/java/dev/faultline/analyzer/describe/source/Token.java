package dev.faultline.analyzer.describe.source;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A C or C++ token.
 *
 * @param offset where it starts in its text
 */
public record Token(String text, int offset) {
  private static final List<String> OPERATORS =
      List.of(
          "...", "<<=", ">>=", "->", "::", "##", "++", "--", "==", "!=", "<=", ">=", "&&", "||",
          "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=");

  boolean is(String other) {
    return text.equals(other);
  }

  int end() {
    return offset + text.length();
  }

  boolean isIdentifier() {
    return Character.isJavaIdentifierStart(text.charAt(0));
  }

  boolean assigns() {
    return is("++")
        || is("--")
        || (text.endsWith("=") && !is("==") && !is("!=") && !is("<=") && !is(">="));
  }

  /** The tokens that start in {@code [from, to)}, without comments and line continuations. */
  static List<Token> split(String text, int from, int to) {
    List<Token> tokens = new ArrayList<>();
    int at = from;
    while (at < to) {
      char c = text.charAt(at);
      if (c <= ' ' || c == '\\') {
        at++;
      } else if (text.startsWith("//", at) || text.startsWith("/*", at)) {
        int close = text.indexOf(text.charAt(at + 1) == '/' ? "\n" : "*/", at + 2);
        at = close < 0 ? to : close + (text.charAt(close) == '*' ? 2 : 1);
      } else {
        int end = endOfToken(text, at);
        tokens.add(new Token(text.substring(at, end), at));
        at = end;
      }
    }
    return tokens;
  }

  private static int endOfToken(String text, int start) {
    char first = text.charAt(start);
    int at = start + 1;
    if (Character.isJavaIdentifierPart(first)) {
      boolean number = Character.isDigit(first);
      while (at < text.length()
          && (Character.isJavaIdentifierPart(text.charAt(at))
              || (number && text.charAt(at) == '\''))) {
        at++;
      }
      return at;
    }
    if (first == '"' || first == '\'') {
      while (at < text.length() && text.charAt(at) != first && text.charAt(at) != '\n') {
        at += text.charAt(at) == '\\' ? 2 : 1;
      }
      return Math.min(at + 1, text.length());
    }
    for (String operator : OPERATORS) {
      if (text.startsWith(operator, start)) {
        return start + operator.length();
      }
    }
    return at;
  }

  static boolean is(List<Token> tokens, int index, String text) {
    return index >= 0 && index < tokens.size() && tokens.get(index).is(text);
  }

  /** The index of the bracket that pairs with the one at an index, in either direction; or -1. */
  static int partner(List<Token> tokens, int index) {
    int step = tokens.get(index).nesting();
    int depth = 0;
    for (int i = index; i >= 0 && i < tokens.size(); i += step) {
      depth += tokens.get(i).nesting();
      if (depth == 0) {
        return i;
      }
    }
    return -1;
  }

  /** The arguments between the parentheses at two indexes. */
  static List<List<Token>> arguments(List<Token> tokens, int open, int close) {
    List<List<Token>> arguments = new ArrayList<>();
    int start = open + 1;
    int depth = 0;
    for (int i = start; i <= close; i++) {
      if (i == close || (depth == 0 && tokens.get(i).is(","))) {
        arguments.add(tokens.subList(start, i));
        start = i + 1;
      }
      depth += tokens.get(i).nesting();
    }
    return arguments;
  }

  /** The arguments of the call whose name is at an index; null if it is no call, or not whole. */
  static @Nullable List<List<Token>> argumentsOf(List<Token> tokens, int name) {
    int close = is(tokens, name + 1, "(") ? partner(tokens, name + 1) : -1;
    return close < 0 ? null : arguments(tokens, name + 1, close);
  }

  private int nesting() {
    return switch (text) {
      case "(", "[", "{" -> 1;
      case ")", "]", "}" -> -1;
      default -> 0;
    };
  }
}
