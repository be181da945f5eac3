package dev.faultline.trace.x86;

import java.util.List;

/**
 * The registers that an instruction uses, each set as a bit for each of the {@link Registers}. The
 * stack pointer is left out, since a core tracks it without waiting for memory.
 *
 * @param address those that its memory operands are addressed by
 * @param sources those that its result, the value that it stores or the branch that it takes is
 *     made from, beside what it loads
 * @param destinations those that get its result
 */
public record RegisterUse(long address, long sources, long destinations, boolean branches) {
  public static final RegisterUse NONE = new RegisterUse(0, 0, 0, false);

  private static final long FLAGS = 1L << Registers.FLAGS;
  private static final long TRACKED =
      ~(1L << Registers.RSP | 1L << Registers.RIP | 1L << Registers.FS | 1L << Registers.NONE);

  public static RegisterUse of(Decoded instruction) {
    if (instruction.is("nop") || instruction.isReturn()) {
      return NONE;
    }
    List<Operand> operands = instruction.operands();
    boolean branches =
        instruction.isConditionalBranch() || instruction.isJump() || instruction.isCall();
    boolean exchanges = instruction.mnemonic().endsWith("xchg") && !isCompare(instruction);
    exchanges |= instruction.mnemonic().endsWith("xadd");
    long address = 0;
    long sources = instruction.implicitReads();
    long destinations = instruction.implicitWrites();
    for (int i = 0; i < operands.size(); i++) {
      if (operands.get(i) instanceof Operand.Memory memory) {
        address |= 1L << memory.base() | 1L << memory.index();
      } else if (operands.get(i) instanceof Operand.Register register) {
        boolean written = exchanges || (i == 0 && !branches && instruction.writesFirstOperand());
        boolean read = i > 0 || !written || !instruction.overwritesFirstOperand();
        destinations |= written ? 1L << register.number() : 0;
        sources |= read && !givesZero(instruction) ? 1L << register.number() : 0;
      }
    }
    if (instruction.is("lea")) {
      sources |= address;
    } else if (isStringOperation(instruction)) {
      // Its pointers and its count move on whatever it loads.
      destinations &= ~(address | 1L << Registers.RCX);
    }
    destinations |= isCompare(instruction) ? FLAGS : 0;
    sources |= instruction.isConditionalBranch() ? FLAGS : 0;
    return new RegisterUse(address & TRACKED, sources & TRACKED, destinations & TRACKED, branches);
  }

  /** Capstone leaves the flags out of what some of these write. */
  private static boolean isCompare(Decoded instruction) {
    String mnemonic = instruction.mnemonic();
    return instruction.is("cmp")
        || mnemonic.endsWith("test")
        || mnemonic.contains("comis")
        || mnemonic.contains("cmpxchg");
  }

  private static boolean isStringOperation(Decoded instruction) {
    return instruction.operands().stream()
        .anyMatch(
            operand ->
                operand instanceof Operand.Memory memory
                    && (memory.base() == Registers.RSI || memory.base() == Registers.RDI)
                    && (instruction.implicitWrites() >> memory.base() & 1) != 0);
  }

  /** Whether it is the idiom that clears a register by combining one with itself. */
  private static boolean givesZero(Decoded instruction) {
    List<Operand> operands = instruction.operands();
    int last = operands.size() - 1;
    return last > 0
        && operands.get(last).equals(operands.get(last - 1))
        && (instruction.is("sub") || instruction.mnemonic().contains("xor"));
  }
}
