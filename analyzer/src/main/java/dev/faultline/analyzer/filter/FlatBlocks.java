package dev.faultline.analyzer.filter;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.AccessBits;

/** The program's blocks, packed so that the filter's loops read as little as they can. */
final class FlatBlocks {
  /**
   * A masked access comes out in the first page, and some of the kernel's below zero. The loops
   * leave all addresses under this one to code that looks twice.
   */
  static final long LOWEST_PLAIN_ADDRESS = Lines.PAGE_BYTES;

  // The fields of a block.
  static final int FIRST_OPERATION = 0;
  static final int END_OF_OPERATIONS = 1;
  static final int BASES = 2;
  static final int INSTRUCTIONS = 3;
  static final int UNCHECKED_ACCESSES = 4;

  /** Not 0 if it ends in a call or a return. */
  static final int STACK_MOVE = 5;

  static final int FIELDS = 6;

  /** An operation is an access: its offset, and then its base's index above its bits. */
  static final int OPERATION_WORDS = 2;

  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);
  private static final long NO_BASE = 1 << 30;

  final int[] blocks;
  final long[] operations;

  FlatBlocks(BlockTable table) {
    blocks = new int[FIELDS * table.baseCount.length];
    operations = new long[OPERATION_WORDS * table.words.length];
    for (int id = 0; id < table.baseCount.length; id++) {
      describe(table, id);
    }
  }

  /**
   * The address of an access, unless it is masked.
   *
   * @param zeroBase the index of a base that is 0, and lies after all others
   */
  static long address(long offset, long operation, long[] bases, int firstBase, int zeroBase) {
    return offset + bases[Math.min(firstBase + (int) (operation >>> Integer.SIZE), zeroBase)];
  }

  /** 1 for a write, and 0 for a read. */
  static int write(int bits) {
    return bits >>> WRITE_SHIFT & 1;
  }

  private void describe(BlockTable table, int id) {
    int at = FIELDS * id;
    blocks[at + FIRST_OPERATION] = OPERATION_WORDS * table.firstAccess[id];
    blocks[at + END_OF_OPERATIONS] = OPERATION_WORDS * table.firstAccess[id + 1];
    blocks[at + BASES] = table.baseCount[id];
    blocks[at + INSTRUCTIONS] = table.instructionCount[id];
    blocks[at + STACK_MOVE] = table.features[id] & (BlockTable.CALL | BlockTable.RETURN);
    for (int i = table.firstAccess[id]; i < table.firstAccess[id + 1]; i++) {
      long word = table.words[i];
      long base = BlockTable.isConstant(word) ? NO_BASE : BlockTable.baseIndex(word);
      operations[OPERATION_WORDS * i] = table.offsets[i];
      operations[OPERATION_WORDS * i + 1] = base << Integer.SIZE | BlockTable.bits(word);
      blocks[at + UNCHECKED_ACCESSES] += AccessBits.isData(BlockTable.bits(word)) ? 0 : 1;
    }
  }
}
