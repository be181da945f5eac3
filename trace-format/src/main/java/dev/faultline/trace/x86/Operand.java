package dev.faultline.trace.x86;

/** An explicit operand. Registers are numbered as in {@link Registers}. */
public sealed interface Operand {
  /** A register of any width. */
  record Register(int number) implements Operand {
    // The generated forms take longer to start than a short run spends in them.
    @Override
    public boolean equals(Object other) {
      return other instanceof Register that && number == that.number;
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  /** A constant, or the target of a direct branch. */
  record Immediate(long value) implements Operand {}

  /** {@code base + index * scale + displacement}. A rip-relative address is made absolute. */
  record Memory(int base, int index, int scale, long displacement, int size, boolean threadLocal)
      implements Operand {

    /** Whether the displacement is the whole address. */
    public boolean isAbsolute() {
      return base == Registers.NONE && index == Registers.NONE && !threadLocal;
    }

    /**
     * Whether it is addressed from the stack pointer, or from the frame pointer if there is one.
     */
    public boolean isOnStack(boolean framePointer) {
      return base == Registers.RSP || (framePointer && base == Registers.RBP);
    }
  }
}
