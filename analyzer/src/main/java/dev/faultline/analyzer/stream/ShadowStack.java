package dev.faultline.analyzer.stream;

import dev.faultline.analyzer.plan.BlockTable;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * One thread's current call stack. Frames are matched by stack pointer, so those that longjmp or an
 * exception skipped go at the next call or return. A stack gets its number only when asked for it.
 */
public final class ShadowStack {
  private long[] pointers = new long[16];
  private int[] calls = new int[16];

  /** The stack at each depth, up to {@link #numbered}. */
  private int[] stacks = new int[17];

  private int depth;
  private int numbered;

  /** Follows the call or return that a block ends in, if any. */
  public void leave(BlockTable table, int block, long[] bases, int firstBase) {
    int features = table.features[block];
    if ((features & BlockTable.CALL) != 0) {
      call(table.stackPointer(block, bases, firstBase), table.lastInstruction[block]);
    } else if ((features & BlockTable.RETURN) != 0) {
      unwind(table.stackPointer(block, bases, firstBase));
    } else if ((features & BlockTable.TAIL_CALL) != 0) {
      tailCall(table.lastInstruction[block]);
    }
  }

  private void call(long stackPointer, int instruction) {
    unwind(stackPointer);
    if (depth == pointers.length) {
      grow();
    }
    pointers[depth] = stackPointer;
    calls[depth++] = instruction;
  }

  /** Its frame shares the top one's pointer, and so goes with it. It replaces an earlier such. */
  private void tailCall(int instruction) {
    if (depth > 1 && pointers[depth - 1] == pointers[depth - 2]) {
      numbered = Math.min(numbered, --depth);
    } else if (depth == 0) {
      return;
    } else if (depth == pointers.length) {
      grow();
    }
    pointers[depth] = pointers[depth - 1];
    calls[depth++] = instruction;
  }

  private void unwind(long stackPointer) {
    while (depth > 0 && pointers[depth - 1] <= stackPointer) {
      depth--;
    }
    numbered = Math.min(numbered, depth);
  }

  /** The site of an instruction in the current stack. */
  public long site(int instruction, CallTree.Numbering numbering) {
    for (; numbered < depth; numbered++) {
      stacks[numbered + 1] = numbering.enter(stacks[numbered], calls[numbered]);
    }
    return CallTree.site(stacks[depth], instruction);
  }

  /** Whether the instruction of any open call passes a test. */
  public boolean hasCall(IntPredicate test) {
    return Arrays.stream(calls, 0, depth).anyMatch(test);
  }

  public void copyFrom(ShadowStack other) {
    pointers = other.pointers.clone();
    calls = other.calls.clone();
    stacks = other.stacks.clone();
    depth = other.depth;
    numbered = other.numbered;
  }

  private void grow() {
    pointers = Arrays.copyOf(pointers, 2 * depth);
    calls = Arrays.copyOf(calls, 2 * depth);
    stacks = Arrays.copyOf(stacks, 2 * depth + 1);
  }
}
