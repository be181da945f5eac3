package dev.faultline.analyzer.describe.source;

import java.util.List;

/**
 * Source text whose instructions cannot be told apart by position, with its macros expanded.
 *
 * @param origin where it starts in its file; with the file, it identifies the expression
 * @param operations its atomic operations, in the order of the text
 */
public record Expression(int origin, List<Token> tokens, List<Operation> operations) {
  static final Expression NONE = new Expression(-1, List.of(), List.of());

  public enum Kind {
    LOAD,
    STORE,
    /** clang makes it a store when the old value is unused. */
    EXCHANGE,
    /** clang makes it a load when it leaves the value as it is. */
    UPDATE
  }

  /** An atomic operation on the object that the tokens {@code [start, end)} designate. */
  public record Operation(Kind kind, int start, int end) {}

  public List<Operation> of(Kind kind) {
    return operations.stream().filter(operation -> operation.kind() == kind).toList();
  }

  /** Whether an operation is given the object itself, and not a pointer to it. */
  public boolean takesObject() {
    return tokens.stream().anyMatch(token -> Builtins.isDeclared(token.text()));
  }

  public boolean mentions(String variable) {
    return tokens.stream().anyMatch(token -> token.is(variable));
  }

  /** Whether the operation's object can be the variable or a part of it. */
  public boolean mayTarget(Operation operation, String variable) {
    int depth = 0;
    boolean named = false;
    for (int i = operation.start(); i < operation.end(); i++) {
      Token token = tokens.get(i);
      depth += token.is("[") ? 1 : token.is("]") ? -1 : 0;
      named |= depth == 0 && token.is(variable);
      // An arrow leaves the variable, unless it follows the variable's own address.
      if (named && depth == 0 && token.is("->") && !Token.is(tokens, i - 1, ")")) {
        return false;
      }
    }
    return named;
  }

  /** How many loads it can take to find the operation's object, beyond those of variables. */
  public int indirections(Operation operation) {
    int steps = 0;
    for (Token token : tokens.subList(operation.start(), operation.end())) {
      steps += token.is("->") || token.is("[") ? 1 : 0;
    }
    return Math.max(0, steps - (Token.is(tokens, operation.start(), "&") ? 1 : 0));
  }

  /** Whether the tokens {@code [from, to)} may load, or store, outside the operations' objects. */
  public boolean hasPlainAccess(boolean store, int from, int to) {
    for (int i = from; i < to; i++) {
      Token token = tokens.get(i);
      if (store ? token.assigns() : isOperand(token) && !Token.is(tokens, i + 1, "(")) {
        int index = i;
        if (operations.stream().noneMatch(each -> index >= each.start() && index < each.end())) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isOperand(Token token) {
    String text = token.text();
    return token.isIdentifier()
        && !text.startsWith("__")
        && !text.startsWith("memory_order")
        && !token.is("do");
  }
}
