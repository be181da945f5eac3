package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Disassembler;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.RegisterUse;
import dev.faultline.trace.x86.Registers;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Follows a value through the registers, along the code that ran. When in doubt, the value is used.
 */
final class ValueFlow {
  private static final int MAX_INSTRUCTIONS = 256;
  private static final long FLAGS = 1L << Registers.FLAGS;

  /** What a call on a lock neither looks at nor keeps. */
  private static final long LOST_IN_CALL =
      (Registers.CALLER_SAVED & ~(1L << Registers.RDI)) | -1L << Registers.FIRST_VECTOR;

  private final BlockTable table;
  private final IntObjectHashMap<Optional<Decoded>> decoded = new IntObjectHashMap<>();

  ValueFlow(BlockTable table) {
    this.table = table;
  }

  /** Whether the cursor's next blocks look at the result of the call that has just returned. */
  boolean isResultUsed(Cursor cursor, int end) {
    cursor.unfold();
    return isUsed(cursor, cursor.block, end, 0, 1L << Registers.RAX, null);
  }

  /**
   * Whether a load in a block of the cursor's stretch only feeds a store to the same place, as in
   * {@code x += n}.
   */
  boolean onlyUpdates(Cursor cursor, int place, int end, int instruction) {
    Decoded load = decode(instruction);
    if (load == null || load.memory() == null || RegisterUse.of(load).branches()) {
      return false;
    }
    int next = instructionsAt(cursor, place).indexOf(instruction) + 1;
    return !isUsed(cursor, place, end, next, RegisterUse.of(load).destinations(), load.memory());
  }

  boolean jumpsOrReadsThreadLocal(int instruction) {
    Decoded load = decode(instruction);
    Operand.Memory memory = load == null ? null : load.memory();
    return load != null
        && memory != null
        && (memory.threadLocal() || (memory.isAbsolute() && (load.isJump() || load.isCall())));
  }

  private boolean isUsed(
      Cursor cursor,
      int from,
      int end,
      int first,
      long registers,
      Operand.@Nullable Memory origin) {
    long holding = registers;
    int budget = MAX_INSTRUCTIONS;
    for (int place = from; place < end && holding != 0; place++) {
      // While it binds a call, the loader saves and restores what the callee needs.
      List<Integer> code =
          table.owner[cursor.chunk.blocks[place]] == Owner.LOADER
              ? List.of()
              : instructionsAt(cursor, place);
      for (int i = place == from ? first : 0; i < code.size() && holding != 0; i++) {
        Decoded instruction = decode(code.get(i));
        if (instruction == null || --budget == 0) {
          return true;
        }
        RegisterUse use = RegisterUse.of(instruction);
        boolean reads = (use.sources() & holding) != 0;
        if ((instruction.memory() != null && (use.address() & holding) != 0)
            || (reads && (use.branches() || escapes(instruction, origin)))) {
          return true;
        }
        holding = reads ? holding | use.destinations() : holding & ~use.destinations();
        holding &= instruction.isCall() || instruction.isReturn() ? ~FLAGS : -1;
      }
    }
    boolean endsInCall =
        cursor.event < cursor.chunk.eventCount && cursor.eventType() == EventType.CALL;
    return (holding & ~(endsInCall ? LOST_IN_CALL : 0)) != 0;
  }

  private static boolean escapes(Decoded instruction, Operand.@Nullable Memory origin) {
    Operand.Memory target = instruction.stores() ? instruction.memory() : null;
    return instruction.is("push")
        || (target != null
            && (origin == null
                || target.displacement() != origin.displacement()
                || target.size() != origin.size()
                || target.isOnStack(false) != origin.isOnStack(false)));
  }

  private List<Integer> instructionsAt(Cursor cursor, int place) {
    return table.program.blocks().get(cursor.chunk.blocks[place]).instructions();
  }

  private @Nullable Decoded decode(int id) {
    if (!decoded.containsKey(id)) {
      Instruction instruction = table.program.instructions().get(id);
      decoded.put(
          id, Optional.ofNullable(Disassembler.decode(instruction.pc(), instruction.bytes())));
    }
    return decoded.get(id).orElse(null);
  }
}
