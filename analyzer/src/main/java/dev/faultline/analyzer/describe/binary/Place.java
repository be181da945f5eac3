package dev.faultline.analyzer.describe.binary;

import dev.faultline.trace.code.Frame;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.List;

/**
 * Where an instruction is in its program.
 *
 * @param frames innermost first
 * @param frameRegister with the offset, it gives the address of the call frame
 * @param unit its compilation unit, or negative without debug information
 * @param function the address of its function, or 0 without a symbol
 */
public record Place(
    List<Frame> frames,
    int frameRegister,
    long frameOffset,
    long unit,
    long function,
    long functionEnd) {

  /** Whether rbp points into the stack frame. Otherwise it is an ordinary register. */
  public boolean framePointer() {
    return frameRegister == Registers.RBP;
  }

  /** Whether an instruction here loads or stores data outside its stack frame. */
  public boolean isSharedAccess(Decoded instruction) {
    Operand.Memory memory = instruction.memory();
    return memory != null
        && !memory.isOnStack(framePointer())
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
