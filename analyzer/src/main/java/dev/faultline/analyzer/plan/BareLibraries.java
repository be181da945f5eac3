package dev.faultline.analyzer.plan;

import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;

/** The shared libraries without debug information, in which a plain move may be an atomic one. */
public final class BareLibraries {
  private static final Pattern THREADING_CALL =
      Pattern.compile("(pthread_|sem_|mtx_|cnd_|sched_yield|syscall).*@plt");

  private final BitSet files = new BitSet();

  /** An installed library counts only if it shows some sign of knowing about threads. */
  public BareLibraries(Program program) {
    BitSet unproven = new BitSet();
    for (int index = 0; index < program.files().size(); index++) {
      MappedFile file = program.files().get(index);
      if (isBare(file)
          && file.facts().data().stream().anyMatch(data -> data.owner() == Owner.PROGRAM)) {
        (file.facts().system() ? unproven : files).set(index);
      }
    }
    for (int id = 0; id < program.blocks().size() && !unproven.isEmpty(); id++) {
      Block block = program.blocks().get(id);
      Instruction first = program.instructions().get(block.instructions().get(0));
      if (first.file() != Instruction.NO_FILE
          && unproven.get(first.file())
          && knowsThreads(block, first)) {
        unproven.clear(first.file());
        files.set(first.file());
      }
    }
  }

  public static boolean isBare(MappedFile file) {
    return !file.mainProgram() && !file.facts().hasDebugInfo();
  }

  public boolean isEmpty() {
    return files.isEmpty();
  }

  /** Takes an index into {@link Program#files}, or {@link Instruction#NO_FILE}. */
  public boolean include(int file) {
    return file != Instruction.NO_FILE && files.get(file);
  }

  private static boolean knowsThreads(Block block, Instruction first) {
    for (Block.Access access : block.accesses()) {
      if (access.locked()) {
        return true;
      }
    }
    List<Frame> frames = first.facts().frames();
    return first.facts().owner() == Owner.LOADER
        && !frames.isEmpty()
        && THREADING_CALL.matcher(frames.get(0).function()).matches();
  }
}
