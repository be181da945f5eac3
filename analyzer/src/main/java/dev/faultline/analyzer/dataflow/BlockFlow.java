package dev.faultline.analyzer.dataflow;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.x86.Disassembler;
import dev.faultline.trace.x86.RegisterUse;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How values pass through one static block, from the registers at its entry and from its loads.
 * Every access reads these tables, so they are flat. An {@link Origin} takes two words.
 *
 * @param accesses {@link #ACCESS_WORDS} for each, in the order of the {@link BlockTable}
 * @param outputs {@link #OUTPUT_WORDS} for each set of registers that get one value
 * @param branches what decides the branches after its last access
 * @param bits the {@link AccessBits} that it leaves for the next access after it
 * @param operations the instructions that begin in it
 */
@SuppressWarnings("ArrayRecordComponent") // Nothing compares them.
record BlockFlow(
    long[] accesses,
    long[] outputs,
    Origin branches,
    int bits,
    Operation[] operations,
    long firstPc) {
  // An access has the origins of its address, of its data and of the branches since the access
  // before it, and then the AccessBits that only the out-of-order core needs.
  static final int ADDRESS = 0;
  static final int DATA = 2;
  static final int BRANCHES = 4;
  static final int BITS = 6;
  static final int ACCESS_WORDS = 7;

  // An output has an origin, and then the registers that are made from it.
  static final int TARGETS = 2;
  static final int OUTPUT_WORDS = 3;

  /**
   * What a value is made from.
   *
   * @param registers a bit for each register, as it was at the block's entry
   * @param loads a {@link #loadBit} for each of the block's accesses
   */
  record Origin(long registers, long loads) {
    static final Origin NONE = new Origin(0, 0);

    Origin and(Origin other) {
      return new Origin(registers | other.registers, loads | other.loads);
    }

    void addTo(LongArrayList words) {
      words.add(registers, loads);
    }
  }

  /** The first access has the highest bit, so that one shift turns indices into distances. */
  static long loadBit(int access) {
    return Long.MIN_VALUE >>> access;
  }

  static BlockFlow of(BlockTable table, int block) {
    Origin[] registers = new Origin[Registers.COUNT];
    Arrays.setAll(registers, register -> new Origin(1L << register, 0));
    LongArrayList accesses = new LongArrayList();
    List<Operation> operations = new ArrayList<>();
    Origin branches = Origin.NONE;
    int fence = 0;
    long written = 0;
    Block definition = table.program.blocks().get(block);
    int continued = definition.instructions().size() - definition.instructionCount();
    int next = table.firstAccess[block];
    int end = table.firstAccess[block + 1];
    for (int position = 0; position < definition.instructions().size(); position++) {
      int instruction = definition.instructions().get(position);
      Operation operation = operationOf(table, instruction, table.firstAccess[block], next, end);
      if (position >= continued) {
        operations.add(operation);
      }
      RegisterUse use = operation.use();
      InstructionFacts facts = table.program.instructions().get(instruction).facts();
      fence |= position >= continued && followsFence(facts) ? AccessBits.AFTER_SOURCE_FENCE : 0;
      Origin address = originOf(use.address(), registers);
      Origin result = originOf(use.sources(), registers);
      int first = next;
      for (; next < end && BlockTable.instruction(table.words[next]) == instruction; next++) {
        boolean write = AccessBits.isWrite(BlockTable.bits(table.words[next]));
        // A call stores its return address, and not its target.
        Origin data = write && !use.branches() ? result : Origin.NONE;
        long load = write ? 0 : loadBit(next - table.firstAccess[block]);
        result = result.and(new Origin(0, load));
        address.addTo(accesses);
        data.addTo(accesses);
        branches.addTo(accesses);
        accesses.add(fence | bitsOf(facts, write));
        fence = 0;
        branches = Origin.NONE;
      }
      if (position < continued && next == first) {
        continue;
      }
      branches = use.branches() ? branches.and(result) : branches;
      written |= use.destinations();
      for (long rest = use.destinations(); rest != 0; rest &= rest - 1) {
        registers[Long.numberOfTrailingZeros(rest)] = result;
      }
    }
    return new BlockFlow(
        accesses.toArray(),
        outputsOf(written, registers),
        branches,
        fence,
        operations.toArray(Operation[]::new),
        table.firstPc[block]);
  }

  private static long[] outputsOf(long written, Origin[] registers) {
    Map<Origin, Long> byOrigin = new LinkedHashMap<>();
    for (long rest = written; rest != 0; rest &= rest - 1) {
      byOrigin.merge(registers[Long.numberOfTrailingZeros(rest)], rest & -rest, Long::sum);
    }
    LongArrayList outputs = new LongArrayList();
    byOrigin.forEach((origin, targets) -> outputs.add(origin.registers(), origin.loads(), targets));
    return outputs.toArray();
  }

  private static boolean followsFence(InstructionFacts facts) {
    return facts.hints().contains(Hint.ACQUIRE_FENCE) || facts.hints().contains(Hint.RELEASE_FENCE);
  }

  private static int bitsOf(InstructionFacts facts, boolean write) {
    MemoryOrder order = facts.order();
    return ((write ? order.releases() : order.acquires()) ? 0 : AccessBits.RELAXED)
        | (facts.hints().contains(Hint.VOLATILE_TYPE) ? AccessBits.VOLATILE : 0);
  }

  private static Origin originOf(long sources, Origin[] registers) {
    Origin origin = Origin.NONE;
    for (long rest = sources; rest != 0; rest &= rest - 1) {
      origin = origin.and(registers[Long.numberOfTrailingZeros(rest)]);
    }
    return origin;
  }

  /**
   * Of a block whose accesses begin at {@code first}, with this instruction's from {@code next}.
   */
  private static Operation operationOf(
      BlockTable table, int instruction, int first, int next, int end) {
    int load = Operation.NONE;
    int store = Operation.NONE;
    for (int at = next; at < end && BlockTable.instruction(table.words[at]) == instruction; at++) {
      if (AccessBits.isWrite(BlockTable.bits(table.words[at]))) {
        store = at - first;
      } else {
        load = at - first;
      }
    }
    Instruction code = table.program.instructions().get(instruction);
    return Operation.of(Disassembler.decode(code.pc(), code.bytes()), load, store);
  }
}
