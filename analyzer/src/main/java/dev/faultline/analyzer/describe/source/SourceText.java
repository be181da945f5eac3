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
  static final SourceText MISSING = new SourceText("");

  private static final long MAX_BYTES = 32 << 20;
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  private final String text;
  private final int[] lineStarts;
  private final boolean mentionsAtomics;

  SourceText(String text) {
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
    mentionsAtomics = text.contains("atomic") || text.contains("__sync_");
  }

  static SourceText read(String path) {
    File file = new File(path);
    if (!file.isFile() || file.length() > MAX_BYTES) {
      return MISSING;
    }
    try (InputStream in = new FileInputStream(file)) {
      return new SourceText(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1));
    } catch (IOException unreadable) {
      return MISSING;
    }
  }

  boolean hasLine(int line) {
    return !text.isEmpty() && line >= 1 && line <= lineStarts.length;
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
