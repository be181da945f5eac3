package dev.faultline.analyzer.describe.binary;

import dev.faultline.trace.code.Frame;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import java.util.List;

/**
 * Where an instruction is in its program.
 *
 * @param frames innermost first
 * @param framePointer whether rbp points into the stack frame
 * @param unit its compilation unit, or negative without debug information
 * @param function the address of its function, or 0 without a symbol
 */
public record Place(List<Frame> frames, boolean framePointer, long unit, long function) {

  /** Whether an instruction here loads or stores data outside its stack frame. */
  public boolean isSharedAccess(Decoded instruction) {
    Operand.Memory memory = instruction.memory();
    return memory != null
        && !memory.isOnStack(framePointer)
        && !instruction.isCall()
        && !instruction.isJump();
  }

  /** Whether both lie in the same inlined copy of a function. */
  public boolean sameInstanceAs(Place other) {
    int size = frames.size();
    return size > 0
        && size == other.frames.size()
        && frames.subList(1, size).equals(other.frames.subList(1, size));
  }
}
