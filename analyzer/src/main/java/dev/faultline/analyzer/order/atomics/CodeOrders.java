package dev.faultline.analyzer.order.atomics;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Follows what the executed code says about order: its fences, and each access's memory order. */
public final class CodeOrders {
  private static final Set<MemoryOrder> WEAK =
      EnumSet.of(MemoryOrder.RELAXED, MemoryOrder.ACQUIRE, MemoryOrder.RELEASE);

  final ReleaseSequences sequences;

  private final BlockTable table;
  private final StepWriter steps;

  /** Unoptimised C++ passes the order to a function of the atomics header, which uses it once. */
  private final IntObjectHashMap<MemoryOrder> passed = new IntObjectHashMap<>();

private int knownInstructions;
private boolean hasWeakOrders;
private boolean hasFences;

  private MemoryOrder passedToBlock = MemoryOrder.UNKNOWN;

  public CodeOrders(BlockTable table, StepWriter steps, Ordering ordering) {
    this.table = table;
    this.steps = steps;
    sequences = new ReleaseSequences(ordering);
  }

  /** Takes in the table's further instructions. */
  public void addCode() {
    for (; knownInstructions < table.program.instructions().size(); knownInstructions++) {
      InstructionFacts facts = facts(knownInstructions);
      hasWeakOrders |= WEAK.contains(facts.order());
      hasFences |= isFence(facts, Hint.ACQUIRE_FENCE) || isFence(facts, Hint.RELEASE_FENCE);
    }
    sequences.followsFences = hasWeakOrders && hasFences;
  }


  /** The thread begins a block with {@link BlockTable#PASSES_ORDER}. */
  public void enter(int thread, int block) {
    passedToBlock = passed.getOrDefault(thread, MemoryOrder.UNKNOWN);
    InstructionFacts last = facts(table.lastInstruction[block]);
    passed.put(thread, last.hints().contains(Hint.ATOMIC_CALL) ? last.order() : MemoryOrder.UNKNOWN);
  }

  /** Adds the fences that lie between an access of a block and the one before it. */
  public void addFences(int thread, int block, int index) {
    Block definition = table.program.blocks().get(block);
    List<Integer> members = definition.instructions();
    int first = table.firstAccess[block];
    int previous = index == 0 ? -1 : positionOf(members, first + index - 1);
    int next =
        index == table.accessCount(block) ? members.size() : positionOf(members, first + index);
    boolean acquires = false;
    boolean releases = false;
    // A continued instruction had its fence in the block that began it.
    for (int position = Math.max(previous, members.size() - definition.instructionCount());
        position <= next && position < members.size();
        position++) {
      InstructionFacts facts = facts(members.get(position));
      if (position < next && facts.hints().contains(Hint.FENCE)) {
        steps.add(thread, Step.FENCE);
      }
      // A fence of the source stands in front of its instruction.
      acquires |= position > previous && isFence(facts, Hint.ACQUIRE_FENCE);
      releases |= position > previous && isFence(facts, Hint.RELEASE_FENCE);
    }
    sequences.fence(thread, acquires, releases);
  }

  InstructionFacts facts(int instruction) {
    return table.program.instructions().get(instruction).facts();
  }

  MemoryOrder orderOf(InstructionFacts access) {
    return access.hints().contains(Hint.ORDER_FROM_CALL) ? passedToBlock : access.order();
  }

  /** A runtime's fences are its own affair. */
  private static boolean isFence(InstructionFacts facts, Hint kind) {
    return facts.hints().contains(kind)
        || (facts.hints().contains(Hint.FENCE) && facts.owner() == Owner.PROGRAM);
  }

  private int positionOf(List<Integer> members, int access) {
    return members.indexOf(BlockTable.instruction(table.words[access]));
  }
}
