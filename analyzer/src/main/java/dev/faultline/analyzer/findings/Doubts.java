package dev.faultline.analyzer.findings;

import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import java.util.List;

/** Says which findings may be false because something was missing when they were recorded. */
final class Doubts {
  private Doubts() {}

  /** Why an access may be atomic although it looks plain, and the cure; or empty. */
  static String about(Program program, int id) {
    Instruction instruction = program.instructions().get(id);
    if (instruction.facts().owner() != Owner.PROGRAM || instruction.file() == Instruction.NO_FILE) {
      return "";
    }
    MappedFile file = program.files().get(instruction.file());
    Gap gap = instruction.facts().gap();
    if (gap != Gap.NONE) {
      return gap.explain(SourceNames.baseName(instruction.facts().fileOfGap(file.path())));
    }
    return file.facts().hasDebugInfo()
        ? ""
        : SourceNames.baseName(file.path())
            + " has no debug information, so an atomic load or store in it looks like a plain"
            + " one. Build it with -g, or install its debug symbols.";
  }

  /** A read that may be atomic may have ordered any other pair of the process's accesses. */
  static List<Finding> spread(List<Finding> findings) {
    for (Finding handOver : findings) {
      if (handOver.isUncertain() && handOver.kind().equals(ExceptionKind.RAW)) {
        String doubt = "A hand-over that was missed may order these accesses. " + handOver.doubt();
        return findings.stream()
            .map(each -> each.isUncertain() ? each : each.doubted(doubt))
            .toList();
      }
    }
    return findings;
  }
}
