package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.plan.BareLibraries;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Disassembler;
import java.util.List;

/** Says which findings may be false because something was missing when they were recorded. */
final class Doubts {
  private final Program program;
  private final BareLibraries libraries;

  Doubts(Program program) {
    this.program = program;
    libraries = new BareLibraries(program);
  }

  /**
   * Why two accesses may be atomic although they look plain, and the cure; or empty.
   *
   * @param instructions those of the two that are known; the first has the first word
   */
  String about(List<Integer> instructions) {
    List<Instruction> sides = instructions.stream().map(program.instructions()::get).toList();
    String doubt =
        sides.stream().map(this::about).filter(text -> !text.isEmpty()).findFirst().orElse("");
    // If either is surely data, they race whatever the other one is.
    return doubt.isEmpty() || sides.stream().allMatch(Doubts::mayBeAtomic) ? doubt : "";
  }

  private String about(Instruction instruction) {
    if (instruction.facts().owner() != Owner.PROGRAM || instruction.file() == Instruction.NO_FILE) {
      return "";
    }
    MappedFile file = program.files().get(instruction.file());
    if (BareLibraries.isBare(file) && !libraries.include(instruction.file())) {
      return "";
    }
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

  /** What a call implies is not, nor is an update without a lock, nor anything in libc. */
  private static boolean mayBeAtomic(Instruction instruction) {
    if (!BlockTable.synchronises(instruction.facts().owner())
        || instruction.facts().order() == MemoryOrder.PLAIN) {
      return false;
    }
    Decoded decoded = Disassembler.decode(instruction.pc(), instruction.bytes());
    return decoded == null
        || decoded.isLocked()
        || (decoded.memory() != null
            && !decoded.isCall()
            && !decoded.isJump()
            && !(decoded.loads() && decoded.stores()));
  }
}
