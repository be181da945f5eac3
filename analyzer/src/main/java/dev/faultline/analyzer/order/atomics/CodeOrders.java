package dev.faultline.analyzer.order.atomics;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.Block;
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

  // The fences before an access: two flags, and a count of fence instructions.
  private static final int ACQUIRES = 1;
  private static final int RELEASES = 2;
  private static final int INSTRUCTION = 4;

  final ReleaseSequences sequences;

  private final IntObjectHashMap<int[]> fences = new IntObjectHashMap<>();

  private final BlockTable table;
  private final StepWriter steps;

  /** Unoptimised C++ passes the order to a function of the atomics header, which uses it once. */
  private final IntObjectHashMap<MemoryOrder> passed = new IntObjectHashMap<>();

  private int knownInstructions;
  private boolean hasWeakOrders;
  private boolean hasFences;
  private boolean isFencedEverywhere;

  private MemoryOrder passedToBlock = MemoryOrder.UNKNOWN;

  public CodeOrders(BlockTable table, StepWriter steps, Ordering ordering) {
    this.table = table;
    this.steps = steps;
    sequences = new ReleaseSequences(ordering);
  }

  /** Takes in the table's further instructions. */
  public void addCode() {
    for (; knownInstructions < table.facts.length; knownInstructions++) {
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
    passed.put(
        thread, last.hints().contains(Hint.ATOMIC_CALL) ? last.order() : MemoryOrder.UNKNOWN);
  }

  /** Adds the fences that lie between an access of a block and the one before it. */
  public void addFences(int thread, int block, int index) {
    int[] ofBlock = fences.get(block);
    if (ofBlock == null) {
      ofBlock = new int[table.accessCount(block) + 1];
      Arrays.setAll(ofBlock, before -> fencesBefore(block, before));
      fences.put(block, ofBlock);
    }
    for (int count = ofBlock[index] / INSTRUCTION; count > 0; count--) {
      steps.add(thread, Step.FENCE);
    }
    sequences.fence(thread, (ofBlock[index] & ACQUIRES) != 0, (ofBlock[index] & RELEASES) != 0);
  }

  private int fencesBefore(int block, int index) {
    Block definition = table.program.blocks().get(block);
    List<Integer> members = definition.instructions();
    int first = table.firstAccess[block];
    int previous = index == 0 ? -1 : positionOf(members, first + index - 1);
    int next =
        index == table.accessCount(block) ? members.size() : positionOf(members, first + index);
    int found = 0;
    // A continued instruction had its fence in the block that began it.
    for (int position = Math.max(previous, members.size() - definition.instructionCount());
        position <= next && position < members.size();
        position++) {
      InstructionFacts facts = facts(members.get(position));
      found += position < next && facts.hints().contains(Hint.FENCE) ? INSTRUCTION : 0;
      // A fence of the source stands in front of its instruction.
      found |= position > previous && isFence(facts, Hint.ACQUIRE_FENCE) ? ACQUIRES : 0;
      found |= position > previous && isFence(facts, Hint.RELEASE_FENCE) ? RELEASES : 0;
    }
    return found;
  }

  InstructionFacts facts(int instruction) {
    return table.facts[instruction];
  }

  /**
   * The program uses membarrier, which is a fence in every thread, at a place that nothing shows.
   */
  public void fenceEverywhere() {
    isFencedEverywhere = true;
  }

  MemoryOrder orderOf(int instruction, boolean locked) {
    MemoryOrder order =
        table.has(instruction, Hint.ORDER_FROM_CALL) ? passedToBlock : facts(instruction).order();
    if (!locked && table.has(instruction, Hint.RELAXED_ON_FAILURE)) {
      order = MemoryOrder.RELAXED;
    }
    return isFencedEverywhere && WEAK.contains(order) ? MemoryOrder.UNKNOWN : order;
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
