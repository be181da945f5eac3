package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.analyzer.describe.source.Expression.Kind;
import dev.faultline.analyzer.describe.source.Expression.Operation;
import java.util.ArrayList;
import java.util.List;

/** Finds the atomic operations in a list of tokens. */
final class Operations {
  private Operations() {}

  static List<Operation> in(List<Token> tokens, Unit unit) {
    List<Operation> found = new ArrayList<>(builtins(tokens, unit));
    found.addAll(implicitLoads(tokens, unit));
    found.sort((a, b) -> Integer.compare(a.end(), b.end()));
    return found;
  }

  static List<Operation> builtins(List<Token> tokens, Unit unit) {
    List<Operation> found = new ArrayList<>();
    for (int i = 0; i + 1 < tokens.size(); i++) {
      Kind kind =
          tokens.get(i + 1).is("(") ? Builtins.kindOf(tokens.get(i).text(), unit.inC()) : null;
      int close = kind == null ? -1 : Token.partner(tokens, i + 1);
      if (kind != null && close >= 0) {
        int length = Token.arguments(tokens, i + 1, close).get(0).size();
        found.add(new Operation(kind, i + 2, i + 2 + length));
      } else if (Assembly.isKeyword(tokens.get(i).text())) {
        found.addAll(Assembly.at(tokens, i));
      }
    }
    return found;
  }

  /** Reads of {@code _Atomic} objects. An assignment to one is always a locked instruction. */
  static List<Operation> implicitLoads(List<Token> tokens, Unit unit) {
    List<Operation> found = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      String name = tokens.get(i).text();
      boolean member = unit.atomicMembers().contains(name) && followsMemberOperator(tokens, i);
      if (!member && !unit.atomicPointers().contains(name)) {
        continue;
      }
      int start = startOfPostfix(tokens, i);
      int end = i + 1;
      if (!member && Token.is(tokens, end, "[")) {
        end = Token.partner(tokens, end) + 1;
      } else if (!member) {
        start = isUnary(tokens, start - 1, "*") ? start - 1 : end;
      }
      if (start < end && !isAddressed(tokens, start) && !Token.is(tokens, end, "=")) {
        found.add(new Operation(Kind.LOAD, start, end));
      }
    }
    return found;
  }

  private static boolean isAddressed(List<Token> tokens, int start) {
    int before = start - 1;
    while (Token.is(tokens, before, "(")) {
      before--;
    }
    return isUnary(tokens, before, "&");
  }

  static boolean followsMemberOperator(List<Token> tokens, int index) {
    return Token.is(tokens, index - 1, ".") || Token.is(tokens, index - 1, "->");
  }

  /** From the last name of the likes of {@code a[i].b->c} to its first token. */
  private static int startOfPostfix(List<Token> tokens, int name) {
    int start = name;
    while (start >= 2 && followsMemberOperator(tokens, start)) {
      start -= 2;
      while (start > 0 && (tokens.get(start).is("]") || tokens.get(start).is(")"))) {
        int open = Math.max(0, Token.partner(tokens, start));
        start = open > 0 && endsOperand(tokens.get(open - 1)) ? open - 1 : open;
      }
    }
    return start;
  }

  private static boolean isUnary(List<Token> tokens, int index, String operator) {
    return Token.is(tokens, index, operator)
        && (index == 0 || tokens.get(index - 1).is(")") || !endsOperand(tokens.get(index - 1)));
  }

  private static boolean endsOperand(Token token) {
    return token.is("]")
        || token.is(")")
        || (Character.isJavaIdentifierPart(token.text().charAt(0)) && !token.is("return"));
  }
}
