package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.InstructionFacts.Hint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the OpenMP section that code lies in. Clang compiles sections as the cases of a static
 * loop.
 */
public final class Sections {
  /**
   * A {@code sections} construct.
   *
   * @param directives the lines of its {@code section} directives
   */
  private record Construct(int openingLine, int closingLine, List<Integer> directives) {}

  private final DebugInfo debug;
  private final BuiltSources sources;
  private final Map<String, List<Construct>> byFile = new HashMap<>();

  public Sections(DebugInfo debug, BuiltSources sources) {
    this.debug = debug;
    this.sources = sources;
  }

  public @Nullable Hint hintAt(Place place) {
    if (place.unit() < 0 || debug.unit(place.unit()).producer().startsWith("GNU")) {
      return null;
    }
    // The outermost frame decides, and within it the innermost construct.
    for (int depth = place.frames().size() - 1; depth >= 0; depth--) {
      Frame frame = place.frames().get(depth);
      Hint hint = null;
      for (Construct construct :
          frame.system()
              ? List.<Construct>of()
              : byFile.computeIfAbsent(frame.file(), this::find)) {
        if (frame.line() > construct.openingLine() && frame.line() < construct.closingLine()) {
          long number =
              construct.directives().stream().filter(line -> line <= frame.line()).count();
          hint = number % 2 == 0 ? Hint.EVEN_SECTION : Hint.ODD_SECTION;
        }
      }
      if (hint != null) {
        return hint;
      }
    }
    return null;
  }

  private List<Construct> find(String file) {
    SourceText text = sources.text(file);
    List<Construct> found = new ArrayList<>();
    boolean mayHaveAny = text.contains("omp section");
    for (int line = 1; mayHaveAny && text.hasLine(line); line++) {
      if (isDirective(text, line, "sections")) {
        found.add(constructAfter(text, text.lastLineOfDirective(line)));
      }
    }
    return found;
  }

  private static Construct constructAfter(SourceText text, int directive) {
    List<Integer> directives = new ArrayList<>();
    int opening = Integer.MAX_VALUE;
    int depth = 0;
    int line = directive + 1;
    for (; text.hasLine(line); line++) {
      if (depth == 1 && isDirective(text, line, "section")) {
        directives.add(line);
      }
      for (String word : text.words(line, line)) {
        depth += word.equals("{") ? 1 : word.equals("}") ? -1 : 0;
        opening = depth > 0 ? Math.min(opening, line) : opening;
      }
      if (depth <= 0 && opening <= line) {
        break;
      }
    }
    return new Construct(opening, line, directives);
  }

  private static boolean isDirective(SourceText text, int line, String name) {
    return text.isDirective(line)
        && text.words(line, line).containsAll(List.of("pragma", "omp", name));
  }
}
