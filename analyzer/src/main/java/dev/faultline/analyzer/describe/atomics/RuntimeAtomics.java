package dev.faultline.analyzer.describe.atomics;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the atomic loads and stores of the threading runtimes, which have no debug information. */
public final class RuntimeAtomics {
  private static final Set<String> TASK_WAITS = Set.of("GOMP_taskwait", "GOMP_taskgroup_end");
  private static final Pattern SIZED_ACCESSOR =
      Pattern.compile("(__atomic|libat)_(load|store)_\\d.*");
  private static final Pattern PREDICATE_WAIT = Pattern.compile("__kmp_wait_(yield_)?[48]");
  private static final int MAX_INSTRUCTIONS = 100;

  private final Code code;
  private final boolean isLibatomic;

  public RuntimeAtomics(ElfFile elf, Code code) {
    this.code = code;
    isLibatomic = elf.soname().startsWith("libatomic");
  }

  public boolean includes(Decoded access, Place place) {
    String function =
        place.frames().isEmpty() ? "" : place.frames().get(place.frames().size() - 1).function();
    return TASK_WAITS.contains(function)
        ? isEarlyTest(access, place)
        : isMoveThroughArgument(access, function);
  }

  /**
   * libatomic moves 16 bytes at once where the processor can, in functions without a symbol. libomp
   * hands a contended lock over through a word that it tests with a callback, so no loop shows it.
   */
  private boolean isMoveThroughArgument(Decoded access, String function) {
    Operand.Memory memory = access.memory();
    return memory != null
        && memory.base() == Registers.RDI
        && ((isLibatomic && access.is("vmovdqa"))
            || SIZED_ACCESSOR.matcher(function).matches()
            || PREDICATE_WAIT.matcher(function).matches());
  }

  /**
   * A task that waits for its children first tests, without the lock, whether they are all done. If
   * so it returns at once, and that load is all that orders their work before its own.
   */
  private boolean isEarlyTest(Decoded access, Place place) {
    Operand.Memory memory = access.memory();
    if (memory == null
        || memory.size() != Long.BYTES
        || memory.threadLocal()
        || memory.isAbsolute()
        || access.stores()) {
      return false;
    }
    Set<Long> seen = new HashSet<>();
    Deque<Long> pending = new ArrayDeque<>(List.of(place.function()));
    while (!pending.isEmpty() && seen.size() < MAX_INSTRUCTIONS) {
      long pc = pending.remove();
      Decoded next = seen.add(pc) ? code.at(pc) : null;
      if (next != null && !next.isLocked() && !next.isCall()) {
        next.target().ifPresent(pending::add);
        if (next.fallsThrough()) {
          pending.add(next.next());
        }
      }
    }
    return seen.contains(access.pc());
  }
}
