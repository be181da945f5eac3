package dev.faultline.analyzer.describe;

import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Gathers what was missing for the code that ran, to tell the user once. */
final class MissingEvidence {
  private final Map<Gap, NavigableSet<String>> files = new EnumMap<>(Gap.class);

  /** A distribution's files lack sources and debug files as a rule. A finding there says so. */
  void add(Path binary, List<InstructionFacts> instructions) {
    String path = binary.toString();
    boolean installed = SystemFiles.isInstalled(path);
    for (InstructionFacts facts : instructions) {
      if (facts.gap() != Gap.NONE && (!installed || facts.gap() == Gap.NO_DECODER)) {
        files.computeIfAbsent(facts.gap(), gap -> new TreeSet<>()).add(facts.fileOfGap(path));
      }
    }
  }

  List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    files.forEach(
        (gap, names) -> {
          String more = names.size() == 1 ? "" : " (and " + (names.size() - 1) + " more)";
          sentences.add(gap.explain(names.first() + more));
        });
    return sentences;
  }
}
