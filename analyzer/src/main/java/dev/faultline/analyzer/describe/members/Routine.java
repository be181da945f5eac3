package dev.faultline.analyzer.describe.members;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo.Local;
import dev.faultline.trace.x86.Decoded;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A function's variables, and a way back from each of its instructions to its entry. */
final class Routine {
  private static final int MAX_INSTRUCTIONS = 1 << 16;

  private final Code code;
  private final long end;
  private final Map<Integer, List<Local>> byRegister = new HashMap<>();
  private final LongObjectHashMap<Decoded> predecessors = new LongObjectHashMap<>();

  /** The first instruction that has not been decoded, and whether it can be fallen into. */
  private long decodedUpTo;

  private boolean reachable = true;

  Routine(Code code, long start, long end, List<Local> locals) {
    this.code = code;
    this.end = end;
    decodedUpTo = start;
    for (Local local : locals) {
      byRegister.computeIfAbsent(local.register(), register -> new ArrayList<>()).add(local);
    }
  }

  /** The variables that are found through a register at some instruction. */
  List<Local> locals(int register, long pc) {
    List<Local> live = new ArrayList<>(0);
    for (Local local : byRegister.getOrDefault(register, List.of())) {
      if (pc >= local.start() && pc < local.end()) {
        live.add(local);
      }
    }
    return live;
  }

  /** Of the instructions that can run just before, the lowest: that leads out of loops. */
  @Nullable Decoded before(long pc) {
    while (!predecessors.containsKey(pc) && decodedUpTo < end) {
      Decoded next = predecessors.size() < MAX_INSTRUCTIONS ? code.at(decodedUpTo) : null;
      if (next == null) {
        decodedUpTo = end;
      } else {
        link(next);
      }
    }
    return predecessors.get(pc);
  }

  private void link(Decoded instruction) {
    // What follows a jump is padding, or else the case of a switch.
    reachable |= predecessors.containsKey(instruction.pc()) || !instruction.is("nop");
    if (!instruction.isCall() && instruction.target().isPresent()) {
      predecessors.putIfAbsent(instruction.target().getAsLong(), instruction);
    }
    reachable &= instruction.fallsThrough();
    if (reachable) {
      predecessors.putIfAbsent(instruction.next(), instruction);
    }
    decodedUpTo = instruction.next();
  }
}
