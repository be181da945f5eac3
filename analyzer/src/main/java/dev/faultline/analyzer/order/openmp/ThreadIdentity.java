package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.Owner;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;

/** The blocks in which a program learns which thread it is on. */
final class ThreadIdentity {
  private static final Pattern FUNCTION =
      Pattern.compile(
          "(_*GI)?_*(omp_get_(ancestor_)?thread_num(_8)?_?|omp_get_place_num_?|pthread_self"
              + "|pthread_getspecific|thrd_current|tss_get|gettid|sched_getcpu|syscall"
              + "|tls_get_addr|kmpc_threadprivate(_cached)?|kmpc_task_reduction_get_th_data"
              + "|GOMP_task_reduction_remap|kmp_api_omp_get_(ancestor_)?thread_num)(@.*)?");

  /** An instruction with the prefix fs, but for those on the stack protector's canary. */
  private static final Pattern THREAD_LOCAL =
      Pattern.compile("(66|f0|f2|f3)*64(?!.*2528000000$).*");

  private final BlockTable table;
  private final BitSet calls = new BitSet();
  private final BitSet threadLocals = new BitSet();

  /** Finds the blocks, and gives them the feature {@link BlockTable#OPEN_MP}. */
  ThreadIdentity(BlockTable table) {
    this.table = table;
    List<Instruction> instructions = table.program.instructions();
    for (int block = 0; block < table.features.length; block++) {
      List<Integer> members = table.program.blocks().get(block).instructions();
      List<Frame> frames = instructions.get(members.get(0)).facts().frames();
      if (!frames.isEmpty()
          && FUNCTION.matcher(frames.get(frames.size() - 1).function()).matches()) {
        calls.set(block);
      } else if (isProgram(table.owner[block])
          && members.stream().anyMatch(member -> isThreadLocal(instructions.get(member)))) {
        threadLocals.set(block);
      } else {
        continue;
      }
      table.features[block] |= BlockTable.OPEN_MP;
    }
  }

  /**
   * Whether the program asks in the cursor's next block. What a runtime asks is its own business.
   */
  boolean isAskedAt(Cursor cursor) {
    int block = cursor.chunk.blocks[cursor.block];
    return threadLocals.get(block) || (calls.get(block) && isProgram(cursor.caller()));
  }

  /** Whether the answer only serves to share out a static loop, or to pick the master. */
  boolean isAskedByCompiler(Cursor cursor) {
    int caller = cursor.callingBlock();
    return calls.get(cursor.chunk.blocks[cursor.block])
        && caller >= 0
        && table.has(table.lastInstruction[caller], Hint.COMPILER_ASKS_THREAD);
  }

  private static boolean isProgram(Owner owner) {
    return owner == Owner.PROGRAM || owner == Owner.CXX_RUNTIME;
  }

  private static boolean isThreadLocal(Instruction instruction) {
    return THREAD_LOCAL.matcher(instruction.bytes()).matches();
  }
}
