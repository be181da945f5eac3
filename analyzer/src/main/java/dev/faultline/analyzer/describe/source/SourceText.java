package dev.faultline.analyzer.describe.source;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A source file, one character a byte, because compilers count columns in bytes. */
final class SourceText {
  static final SourceText MISSING = new SourceText("", List.of());

  private static final long MAX_BYTES = 32 << 20;
  private static final int MAX_LINE_BYTES = 1 << 14;
  private static final int MAX_CALL_LINES = 24;
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  private final String text;
  private final int[] lineStarts;
  private final boolean mentionsAtomics;

  private SourceText(String text, List<String> atomicMacros) {
    this.text = text;
    int[] starts = new int[64];
    starts[0] = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length() : 0;
    int count = 1;
    for (int at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      if (count == starts.length) {
        starts = Arrays.copyOf(starts, 2 * count);
      }
      starts[count++] = at + 1;
    }
    lineStarts = Arrays.copyOf(starts, count);
    mentionsAtomics =
        text.contains("atomic")
            || text.contains("__sync_")
            || text.contains("__asm__")
            || atomicMacros.stream().anyMatch(text::contains);
  }

  static SourceText read(String path, List<String> atomicMacros) {
    File file = new File(path);
    if (!file.isFile() || file.length() > MAX_BYTES) {
      return MISSING;
    }
    try (InputStream in = new FileInputStream(file)) {
      return new SourceText(
          new String(in.readAllBytes(), StandardCharsets.ISO_8859_1), atomicMacros);
    } catch (IOException unreadable) {
      return MISSING;
    }
  }

  boolean hasLine(int line) {
    return !text.isEmpty() && line >= 1 && line <= lineStarts.length;
  }

  /** Whether it has the line, and the line is not the endless one of a generated file. */
  boolean hasShortLine(int line) {
    return hasLine(line) && startOf(line + 1) - startOf(line) <= MAX_LINE_BYTES;
  }

  /**
   * Whether a token can start there. Compilers disagree about the columns after a BOM, and clang
   * points past the end of an OpenMP directive.
   */
  boolean hasTokenAt(int line, int column) {
    if (!hasLine(line) || column <= 0 || (line == 1 && startOf(1) > 0) || isDirective(line)) {
      return hasLine(line);
    }
    int at = startOf(line) + column - 1;
    return column <= startOf(line + 1) - startOf(line)
        && text.charAt(at) > ' '
        && !(column > 1 && isWordPart(text.charAt(at)) && isWordPart(text.charAt(at - 1)));
  }

  private static boolean isWordPart(char c) {
    return c == '_' || (c < 0x80 && Character.isLetterOrDigit(c));
  }

  boolean contains(String part) {
    return text.contains(part);
  }

  boolean mentionsAtomics() {
    return mentionsAtomics;
  }

  /** Lines count from 1. Any line past the last starts at the end of the text. */
  int startOf(int line) {
    return line <= lineStarts.length ? lineStarts[line - 1] : text.length();
  }

  List<Token> tokens(int firstLine, int lastLine) {
    return Token.split(text, startOf(firstLine), startOf(lastLine + 1));
  }

  /** Those from a line up to an offset, without the lines of directives. */
  List<Token> tokensBefore(int firstLine, int offset) {
    List<Token> tokens = new ArrayList<>();
    int from = Math.max(startOf(firstLine), offset - MAX_LINE_BYTES);
    for (int line = firstLine; hasLine(line) && startOf(line) < offset; line++) {
      if (isDirective(line) && startOf(line) >= from) {
        tokens.addAll(Token.split(text, from, startOf(line)));
        from = startOf(lastLineOfDirective(line) + 1);
      }
    }
    tokens.addAll(Token.split(text, from, offset));
    return tokens;
  }

  List<String> words(int firstLine, int lastLine) {
    return tokens(firstLine, lastLine).stream().map(Token::text).toList();
  }

  /** The index of the token at a column, among those of its line. */
  int indexAt(List<Token> tokens, int line, int column) {
    int index = 0;
    while (index < tokens.size() && tokens.get(index).end() < startOf(line) + column) {
      index++;
    }
    return index;
  }

  /** The name at a column, or before the parenthesis there, with its arguments if it has any. */
  List<Token> invocationAt(int line, int column) {
    List<Token> tokens = tokens(line, line);
    int index = indexAt(tokens, line, column);
    int name = Token.is(tokens, index, "(") && index > 0 ? index - 1 : index;
    return column > 0 && name < tokens.size() && tokens.get(name).isIdentifier()
        ? invocation(tokens, line, name)
        : List.of();
  }

  /** The first call of a function on a line, from a column on. */
  List<Token> nextCall(int line, int column, String function) {
    List<Token> tokens = tokens(line, line);
    int index = indexAt(tokens, line, column);
    for (int name = Token.is(tokens, index, "(") ? index - 1 : index;
        column > 0 && name < tokens.size();
        name++) {
      if (Token.is(tokens, name, function)) {
        return invocation(tokens, line, name);
      }
    }
    return List.of();
  }

  /** The tokens from a column on, up to the end of their statement. */
  List<Token> statementAt(int line, int column) {
    List<Token> tokens = Token.split(text, startOf(line) + column - 1, endOfCallFrom(line));
    int end = 0;
    while (end < tokens.size() && !tokens.get(end).is(";")) {
      end++;
    }
    return tokens.subList(0, end);
  }

  private int endOfCallFrom(int line) {
    return Math.min(startOf(line + MAX_CALL_LINES + 1), startOf(line + 1) + MAX_LINE_BYTES);
  }

  private List<Token> invocation(List<Token> ofLine, int line, int name) {
    List<Token> tokens = ofLine;
    if (Token.is(ofLine, name + 1, "(")
        ? Token.partner(ofLine, name + 1) < 0
        : name + 1 == ofLine.size()) {
      tokens = Token.split(text, startOf(line), endOfCallFrom(line));
    }
    int last = Token.is(tokens, name + 1, "(") ? Token.partner(tokens, name + 1) : name;
    return tokens.subList(name, Math.max(name, last) + 1);
  }

  /** The directives with the given name, each as the text that follows the name. */
  List<String> directives(String name) {
    List<String> found = new ArrayList<>();
    for (int line = 1; line <= lineStarts.length; line++) {
      int at = skipBlanks(startOf(line));
      if (text.startsWith("#", at) && text.startsWith(name, skipBlanks(at + 1))) {
        int last = lastLineOfDirective(line);
        found.add(text.substring(skipBlanks(at + 1) + name.length(), startOf(last + 1)));
        line = last;
      }
    }
    return found;
  }

  boolean isDirective(int line) {
    return text.startsWith("#", skipBlanks(startOf(line)));
  }

  int lastLineOfDirective(int line) {
    int last = line;
    while (last < lineStarts.length
        && (text.startsWith("\\\n", startOf(last + 1) - 2)
            || text.startsWith("\\\r\n", startOf(last + 1) - 3))) {
      last++;
    }
    return last;
  }

  private int skipBlanks(int from) {
    int at = from;
    while (at < text.length() && (text.charAt(at) == ' ' || text.charAt(at) == '\t')) {
      at++;
    }
    return at;
  }
}
