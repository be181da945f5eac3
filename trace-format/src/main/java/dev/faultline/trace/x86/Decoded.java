package dev.faultline.trace.x86;

import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A decoded instruction. Capstone misreports how many operands are accessed, so that is worked out
 * here from the mnemonic and from Intel's order, in which the destination comes first.
 *
 * @param implicitReads a bit for each of the {@link Registers} that it reads without naming it
 * @param implicitWrites the same for those that it writes
 */
public record Decoded(
    long pc,
    int size,
    String mnemonic,
    String operandText,
    List<Operand> operands,
    long implicitReads,
    long implicitWrites) {

  public static final int MAX_BYTES = 15;

  private static final Set<String> ONLY_READ_OPERANDS =
      Set.of(
          "cmp",
          "test",
          "bt",
          "push",
          "call",
          "jmp",
          "mul",
          "div",
          "idiv",
          "ucomiss",
          "ucomisd",
          "comiss",
          "comisd",
          "vucomiss",
          "vucomisd",
          "vcomiss",
          "vcomisd",
          "ptest",
          "vptest",
          "fld",
          "fild",
          "fadd",
          "fsub",
          "fsubr",
          "fmul",
          "fdiv",
          "fdivr",
          "fldcw",
          "ldmxcsr");

  public long next() {
    return pc + size;
  }

  /** The memory operand that it accesses, if any. */
  public Operand.@Nullable Memory memory() {
    for (Operand operand : operands) {
      if (operand instanceof Operand.Memory memory) {
        return is("lea") || is("nop") || mnemonic.startsWith("prefetch") ? null : memory;
      }
    }
    return null;
  }

  public boolean writesFirstOperand() {
    return !operands.isEmpty()
        && !ONLY_READ_OPERANDS.contains(mnemonic)
        && !(is("imul") && operands.size() == 1);
  }

  /** Whether the old value of its first operand plays no part in the new one. */
  public boolean overwritesFirstOperand() {
    return isMove()
        || is("lea")
        || is("pop")
        || mnemonic.startsWith("set")
        || mnemonic.startsWith("cvt")
        || operands.size() > 2;
  }

  /** Whether it clears a register by combining it with itself. */
  public boolean zeroesRegister() {
    return operands.size() == 2
        && operands.get(0) instanceof Operand.Register
        && operands.get(0).equals(operands.get(1))
        && (is("sub") || mnemonic.contains("xor"));
  }

  public boolean isMove() {
    return mnemonic.startsWith("mov") || mnemonic.startsWith("vmov");
  }

  public boolean loads() {
    Operand.Memory memory = memory();
    return memory != null
        && !(overwritesFirstOperand() && operands.get(0) instanceof Operand.Memory);
  }

  public boolean stores() {
    Operand.Memory memory = memory();
    return memory != null
        && (isLocked() || (writesFirstOperand() && operands.get(0) instanceof Operand.Memory));
  }

  public boolean isLocked() {
    return mnemonic.startsWith("lock") || (is("xchg") && memory() != null);
  }

  public boolean isCall() {
    return mnemonic.endsWith("call") && !is("syscall");
  }

  public boolean isReturn() {
    return mnemonic.endsWith("ret");
  }

  public boolean isJump() {
    return mnemonic.endsWith("jmp");
  }

  public boolean isConditionalBranch() {
    return mnemonic.charAt(0) == 'j' && !isJump();
  }

  /** Whether execution can go on at {@link #next}, at once or after a call. */
  public boolean fallsThrough() {
    return !isJump() && !isReturn() && !is("ud2") && !is("hlt") && !is("int3");
  }

  /** Where a direct call or branch goes. */
  public OptionalLong target() {
    return (isCall() || isJump() || isConditionalBranch())
            && !operands.isEmpty()
            && operands.get(0) instanceof Operand.Immediate target
        ? OptionalLong.of(target.value())
        : OptionalLong.empty();
  }

  public boolean is(String name) {
    return mnemonic.equals(name);
  }

  /** In Intel syntax. */
  public String text() {
    return operandText.isEmpty() ? mnemonic : mnemonic + " " + operandText;
  }
}
