package dev.faultline.analyzer.plan;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the jumps that an optimiser makes of a function's last call to a library. They leave no
 * return address, yet a race inside free or memcpy must name their line.
 */
final class TailCalls {
  private static final String DIRECT_JUMP = "e9";
  private static final String JUMP_THROUGH_TABLE = "ff25";
  private static final int DIRECT_JUMP_BYTES = 5;

  private TailCalls() {}

  static IntStream blocksIn(Program program) {
    LongHashSet libraryCode = new LongHashSet();
    for (Instruction instruction : program.instructions()) {
      if (instruction.facts().owner() != Owner.PROGRAM) {
        libraryCode.add(instruction.pc());
      }
    }
    List<Block> blocks = program.blocks();
    return IntStream.range(0, blocks.size())
        .filter(
            id -> {
              List<Integer> members = blocks.get(id).instructions();
              return leavesFor(
                  libraryCode, program.instructions().get(members.get(members.size() - 1)));
            });
  }

  private static boolean leavesFor(LongHashSet libraryCode, Instruction last) {
    String bytes = last.bytes();
    if (last.facts().owner() != Owner.PROGRAM) {
      return false;
    } else if (bytes.startsWith(DIRECT_JUMP) && bytes.length() == 2 * DIRECT_JUMP_BYTES) {
      int distance =
          Integer.reverseBytes(
              HexFormat.fromHexDigits(bytes, DIRECT_JUMP.length(), bytes.length()));
      return libraryCode.contains(last.pc() + DIRECT_JUMP_BYTES + distance);
    }
    return bytes.startsWith(JUMP_THROUGH_TABLE);
  }
}
