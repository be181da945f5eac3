package dev.faultline.trace.code;

import java.util.List;

/**
 * Straight-line code that always runs whole. Each execution stores only its base addresses.
 *
 * @param instructions indexes into {@link Program#instructions()}; never empty
 * @param instructionCount how many instructions an execution adds; less than the list's size when
 *     the block continues an instruction that an earlier block began
 * @param baseCount addresses stored for each execution
 */
public record Block(
    List<Integer> instructions,
    int instructionCount,
    int baseCount,
    List<Access> accesses,
    Exit exit) {

  /** How the block ends. */
  public enum Exit {
    JUMP,
    /** The last access pushes the return address. */
    CALL,
    /** The last access pops the return address. */
    RETURN
  }

  /**
   * A load or store at {@code bases[base] + offset}. A base of 0 means that a masked access did not
   * happen. A locked instruction is a locked read and then a locked write. A compare-exchange that
   * fails is a read that is not locked, and then a locked write of the same value.
   *
   * @param position index into the block's instructions
   * @param base index among the block's bases, or {@link #CONSTANT} when the offset is the address
   * @param size bytes; more than 64 for the likes of xsave
   */
  public record Access(
      int position, int base, long offset, int size, boolean write, boolean locked) {
    public static final int CONSTANT = -1;
  }
}
