package dev.faultline.analyzer.describe.source;

import dev.faultline.trace.code.Frame;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the condition under which the source evaluates an operand. */
public final class Guards {
  private static final int LINES_BACK = 60;

  /** A stretch of a file: a condition, and all from there up to what it guards. */
  public static final class Guard {
    private final String file;
    private final SourceText text;
    private final int start;
    private final int end;

    private Guard(String file, SourceText text, int start, int end) {
      this.file = file;
      this.text = text;
      this.start = start;
      this.end = end;
    }

    public boolean holds(Frame frame) {
      if (frame.line() == 0 || !frame.file().equals(file)) {
        return false;
      }
      int at = text.startOf(frame.line()) + frame.column() - 1;
      return frame.column() == 0
          ? at < end && text.startOf(frame.line() + 1) > start
          : at >= start && at <= end;
    }
  }

  private final BuiltSources sources;

  public Guards(BuiltSources sources) {
    this.sources = sources;
  }

  /** Whether the frame's line reads an object of this name. */
  public boolean reads(Frame frame, String object) {
    return !readsOf(sources.text(frame.file()), frame.line(), object).isEmpty();
  }

  /** The guard of a line's first read of an object, if all of its reads have one. */
  public @Nullable Guard ofReads(Frame frame, String object) {
    Guard first = null;
    for (Token read : readsOf(sources.text(frame.file()), frame.line(), object)) {
      Guard guard = of(frame, read.offset());
      if (guard == null) {
        return null;
      }
      first = first == null ? guard : first;
    }
    return first;
  }

  /** The guard of what stands at the frame's column. */
  public @Nullable Guard at(Frame frame) {
    SourceText text = sources.text(frame.file());
    return frame.column() > 0
            && text.hasShortLine(frame.line())
            && text.hasTokenAt(frame.line(), frame.column())
        ? of(frame, text.startOf(frame.line()) + frame.column() - 1)
        : null;
  }

  /** A variable may have the name of a member, and then the member is meant. */
  private static List<Token> readsOf(SourceText text, int line, String object) {
    List<Token> tokens = text.hasShortLine(line) ? text.tokens(line, line) : List.of();
    List<Token> members = new ArrayList<>();
    List<Token> all = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      if (tokens.get(i).is(object) && !Token.is(tokens, i + 1, "=")) {
        all.add(tokens.get(i));
        if (Operations.followsMemberOperator(tokens, i)) {
          members.add(tokens.get(i));
        }
      }
    }
    return members.isEmpty() ? all : members;
  }

  private @Nullable Guard of(Frame frame, int offset) {
    SourceText text = sources.text(frame.file());
    List<Token> before = text.tokensBefore(Math.max(1, frame.line() - LINES_BACK), offset);
    int start = startOfCondition(before);
    return start < 0 ? null : new Guard(frame.file(), text, before.get(start).offset(), offset);
  }

  /** Goes outwards from the end of the tokens, and gives the index of the innermost; or -1. */
  private static int startOfCondition(List<Token> tokens) {
    boolean inOtherOperand = false;
    boolean inOtherStatement = false;
    for (int at = tokens.size() - 1; at >= 0; at--) {
      switch (tokens.get(at).text()) {
        case "?", "&&", "||" -> {
          if (!inOtherOperand && !inOtherStatement) {
            return startOfStatement(tokens, at);
          }
        }
        case ",", "=" -> inOtherOperand = true;
        case "(", "[" -> inOtherOperand = false;
        case "{" -> {
          inOtherOperand = true;
          inOtherStatement = false;
        }
        case ";" -> inOtherStatement |= !Token.is(tokens, at + 1, "else");
        case ")", "]", "}" -> {
          int open = Token.partner(tokens, at);
          boolean skipsRest =
              Token.is(tokens, at + (Token.is(tokens, at + 1, "{") ? 2 : 1), "continue");
          if (Token.is(tokens, open - 1, "if") && (!inOtherStatement || skipsRest)) {
            return open - 1;
          }
          inOtherStatement |= tokens.get(at).is("}") && !Token.is(tokens, at + 1, "else");
          at = open;
        }
        default -> {}
      }
    }
    return -1;
  }

  private static int startOfStatement(List<Token> tokens, int from) {
    int start = from;
    while (start > 0 && !";{}".contains(tokens.get(start - 1).text())) {
      start--;
    }
    return start;
  }
}
