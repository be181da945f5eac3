package dev.faultline.analyzer.filter;

import dev.faultline.analyzer.plan.BlockTable;

/** The program's blocks, copied for the native loops. The fields are those of blocks.c. */
final class NativeBlocks {
  private static final int BLOCK_FIELDS = 5;
  private static final int ACCESS_FIELDS = 5;
  private static final int JUMP = 0;
  private static final int CALL = 1;
  private static final int RETURN = 2;
  private static final int TAIL_CALL = 3;

  final NativeMemory memory;

  /** The most that one block has. */
  final int mostAccesses;

  NativeBlocks(BlockTable table) {
    int[] blocks = new int[BLOCK_FIELDS * table.baseCount.length];
    int most = 0;
    for (int id = 0; id < table.baseCount.length; id++) {
      int at = BLOCK_FIELDS * id;
      blocks[at++] = table.accessCount(id);
      blocks[at++] = table.baseCount[id];
      blocks[at++] = exitOf(table.features[id]);
      blocks[at++] = table.instructionCount[id];
      blocks[at] = table.lastInstruction[id];
      most = Math.max(most, table.accessCount(id));
    }
    long[] accesses = new long[ACCESS_FIELDS * table.words.length];
    for (int i = 0; i < table.words.length; i++) {
      long word = table.words[i];
      int at = ACCESS_FIELDS * i;
      accesses[at++] = table.offsets[i];
      accesses[at++] = BlockTable.isConstant(word) ? -1 : BlockTable.baseIndex(word);
      accesses[at++] = BlockTable.bits(word);
      accesses[at++] = BlockTable.instruction(word);
      accesses[at] = BlockTable.instructionsBefore(word);
    }
    mostAccesses = most;
    memory = new NativeMemory(this, create(blocks, accesses), NativeBlocks::destroy);
  }

  private static int exitOf(int features) {
    if ((features & BlockTable.CALL) != 0) {
      return CALL;
    } else if ((features & BlockTable.TAIL_CALL) != 0) {
      return TAIL_CALL;
    }
    return (features & BlockTable.RETURN) != 0 ? RETURN : JUMP;
  }

  private static native long create(int[] blockFields, long[] accessFields);

  private static native void destroy(long handle);
}
