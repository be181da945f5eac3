package dev.faultline.analyzer.describe.speculation;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;

/** Follows the value of a load through the registers, to see whether it may go unused. */
final class Discards {
  private static final int MAX_STEPS = 200;

  /** A value that has gone through more operations than this counts as used. */
  private static final int MAX_OPERATIONS = 4;

  private static final long FLAGS = 1L << Registers.FLAGS;
  private static final long RESULTS = 1L << Registers.RAX | 1L << Registers.FIRST_VECTOR;
  private static final long ARGUMENTS = Registers.CALLER_SAVED | 0xffL << Registers.FIRST_VECTOR;

  /** With these, one operand can cancel the other. */
  private static final Pattern MASKS =
      Pattern.compile("test|v?p?(and|andn|or)(p[sd])?|v?p?blendv.*");

  /**
   * A place on a path.
   *
   * @param holders as bits: the registers that depend on the value
   */
  private record State(long pc, long holders, int operations) {}

  private final Code code;
  private final Place place;
  private final Deque<State> pending = new ArrayDeque<>();

  private Discards(Code code, Place place) {
    this.code = code;
    this.place = place;
  }

  static boolean mayDiscard(Code code, Decoded load, Place place) {
    return new Discards(code, place).follow(load);
  }

  private boolean follow(Decoded load) {
    boolean discards = step(load, 0, 0, true);
    for (int steps = 0; !discards && !pending.isEmpty() && steps < MAX_STEPS; steps++) {
      State state = pending.remove();
      boolean inside = state.pc() >= place.function() && state.pc() < place.functionEnd();
      Decoded next = inside ? code.at(state.pc()) : null;
      discards = next != null && step(next, state.holders(), state.operations(), false);
    }
    return discards;
  }

  /** Returns whether the value may be dropped here. Where it is used, the path ends. */
  private boolean step(Decoded instruction, long holders, int operations, boolean isTheLoad) {
    if (instruction.isReturn()) {
      return (holders & RESULTS) == 0;
    } else if (instruction.isCall()) {
      return (holders & ARGUMENTS) == 0 && goOn(instruction, holders & ~FLAGS, operations);
    }
    long inputs = inputs(instruction);
    boolean takesValue = isTheLoad || (inputs & holders) != 0;
    Operand.Memory memory = instruction.memory();
    if (memory != null && (addressRegisters(memory) & holders) != 0) {
      return false;
    } else if (!takesValue) {
      return goOn(instruction, holders & ~outputs(instruction), operations);
    } else if (instruction.mnemonic().startsWith("cmov")) {
      return (holders & FLAGS) == 0;
    } else if (instruction.stores()
        || instruction.is("push")
        || instruction.isConditionalBranch()
        || instruction.isJump()) {
      return false;
    }
    boolean hasOtherInput = (inputs & ~holders) != 0 || (memory != null && !isTheLoad);
    return (hasOtherInput && MASKS.matcher(instruction.mnemonic()).matches())
        || (operations < MAX_OPERATIONS
            && goOn(instruction, holders | outputs(instruction), operations + 1));
  }

  private boolean goOn(Decoded instruction, long holders, int operations) {
    if (instruction.fallsThrough()) {
      pending.add(new State(instruction.next(), holders, operations));
    }
    if (!instruction.isCall() && instruction.target().isPresent()) {
      pending.add(new State(instruction.target().getAsLong(), holders, operations));
    }
    return holders == 0;
  }

  private static long inputs(Decoded instruction) {
    long inputs = instruction.implicitReads();
    List<Operand> operands = instruction.operands();
    for (int i = instruction.overwritesFirstOperand() ? 1 : 0;
        i < operands.size() && !instruction.zeroesRegister();
        i++) {
      if (operands.get(i) instanceof Operand.Register register) {
        inputs |= 1L << register.number();
      } else if (instruction.is("lea") && operands.get(i) instanceof Operand.Memory memory) {
        inputs |= addressRegisters(memory);
      }
    }
    return inputs;
  }

  private static long outputs(Decoded instruction) {
    return instruction.implicitWrites()
        | (instruction.writesFirstOperand()
                && instruction.operands().get(0) instanceof Operand.Register register
            ? 1L << register.number()
            : 0);
  }

  private static long addressRegisters(Operand.Memory memory) {
    return (1L << memory.base() | 1L << memory.index()) & ~(1L << Registers.NONE);
  }
}
