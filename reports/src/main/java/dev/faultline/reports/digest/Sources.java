package dev.faultline.reports.digest;

import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.text.Words;
import dev.faultline.trace.text.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Excerpts of the source files that are at hand. A trace may name any path, so reads are bounded.
 */
public final class Sources {
  private static final long MAX_FILE_BYTES = 16 << 20;
  private static final int MAX_LINE_LENGTH = 200;
  private static final int CACHED_FILES = 16;

  /** Code that mixes tabs with spaces assumes eight columns. */
  private static final String TAB = " ".repeat(8);

  /** A numbered line of source, safe to show. */
  public record Line(int number, String text) {}

  private final Map<String, List<String>> recent = new LinkedHashMap<>(CACHED_FILES, 1, true);

  /** The frame's line with up to {@code context} lines on each side; empty if not at hand. */
  public List<Line> around(SourceFrame frame, int context) {
    List<String> lines = frame.line() > 0 ? linesOf(frame.file()) : List.of();
    List<Line> excerpt = new ArrayList<>();
    if (frame.line() <= lines.size()) {
      int last = Math.min(lines.size(), frame.line() + context);
      for (int number = Math.max(1, frame.line() - context); number <= last; number++) {
        String text = lines.get(number - 1).replace("\t", TAB).stripTrailing();
        excerpt.add(new Line(number, Words.visible(Words.shortened(text, MAX_LINE_LENGTH))));
      }
    }
    return unindented(excerpt);
  }

  /** Compilers count a column in bytes. This counts it in characters, if the line is at hand. */
  public int columnInCodePoints(SourceFrame frame) {
    List<String> lines = frame.line() > 0 ? linesOf(frame.file()) : List.of();
    if (lines.isEmpty() || frame.line() > lines.size()) {
      return frame.column();
    }
    byte[] line = lines.get(frame.line() - 1).getBytes(StandardCharsets.UTF_8);
    int column = frame.column();
    for (int at = 0; at < Math.min(frame.column() - 1, line.length); at++) {
      boolean continuation = (line[at] & 0xc0) == 0x80;
      column -= continuation ? 1 : 0;
    }
    return column;
  }

  private static List<Line> unindented(List<Line> lines) {
    int indent =
        lines.stream()
            .filter(line -> !line.text.isEmpty())
            .mapToInt(line -> line.text.length() - line.text.stripLeading().length())
            .min()
            .orElse(0);
    return lines.stream()
        .map(
            line -> line.text.isEmpty() ? line : new Line(line.number, line.text.substring(indent)))
        .toList();
  }

  private List<String> linesOf(String file) {
    List<String> lines = recent.computeIfAbsent(file, Sources::read);
    if (recent.size() > CACHED_FILES) {
      recent.remove(recent.keySet().iterator().next());
    }
    return lines;
  }

  private static List<String> read(String name) {
    try {
      Path file = Path.of(name);
      // The kernel's pseudo-files are regular, but have no size.
      if (!Files.isRegularFile(file)
          || Files.size(file) == 0
          || Files.size(file) > MAX_FILE_BYTES) {
        return List.of();
      }
      List<String> lines = new ArrayList<>();
      try (BufferedReader reader = TextFiles.open(file)) {
        for (String line = reader.readLine(); line != null; line = reader.readLine()) {
          if (line.indexOf('\0') >= 0) {
            return List.of();
          }
          lines.add(line);
        }
      }
      return lines;
    } catch (IOException | InvalidPathException notAtHand) {
      return List.of();
    }
  }
}
