package dev.faultline.analyzer.describe.binary;

import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Runs a path of instructions on made-up values, to learn what depends on what.
 *
 * <p>Moves and address arithmetic are exact. Any other result is a hash of its inputs, and memory
 * that the path has not written holds a hash of its address. So equal numbers mean equal values,
 * provided that no other thread stores. A mark follows the value of one chosen load.
 */
public final class Dataflow {
  private static final long STACK_TOP = 0x7f00_0000_0000L;
  private static final long FRAME_BYTES = 1 << 24;

  private final long[] values = new long[Registers.COUNT];
  private final Map<Long, Long> written = new HashMap<>();
  private final Set<Long> markedMemory = new HashSet<>();
  private long markedRegisters;

  public Dataflow(boolean framePointer) {
    for (int register = 0; register < Registers.NONE; register++) {
      values[register] = mix(register, 1);
    }
    values[Registers.RSP] = STACK_TOP;
    if (framePointer) {
      values[Registers.RBP] = STACK_TOP + FRAME_BYTES;
    }
  }

  public long value(int register) {
    return values[register];
  }

  public boolean isMarked(int register) {
    return (markedRegisters >> register & 1) != 0;
  }

  public boolean hasMarkedAddress(Decoded instruction) {
    Operand.Memory memory = instruction.memory();
    return memory != null && (isMarked(memory.base()) || isMarked(memory.index()));
  }

  public long address(Operand.Memory memory) {
    return values[memory.base()] + values[memory.index()] * memory.scale() + memory.displacement();
  }

  /** Runs an instruction. A call enters its callee, unless {@link #skipCallee} follows. */
  public void step(Decoded instruction, boolean markResult) {
    List<Operand> operands = instruction.operands();
    if (instruction.isCall() || instruction.isReturn()) {
      values[Registers.RSP] += instruction.isCall() ? -Long.BYTES : Long.BYTES;
    } else if (instruction.is("push")) {
      long value = read(operands.get(0));
      boolean marked = isMarked(operands.get(0));
      values[Registers.RSP] -= Long.BYTES;
      write(topOfStack(), value, marked);
    } else if (instruction.is("pop")) {
      pop(operands.get(0));
    } else if (instruction.is("leave")) {
      values[Registers.RSP] = values[Registers.RBP];
      pop(new Operand.Register(Registers.RBP));
    } else if (instruction.is("lea") && operands.get(1) instanceof Operand.Memory memory) {
      write(operands.get(0), address(memory), isMarked(memory.base()) || isMarked(memory.index()));
    } else if (instruction.isLocked() && markResult) {
      fail(instruction);
    } else if (!instruction.is("nop")) {
      compute(instruction, markResult);
    }
  }

  /** Returns from a call whose callee is not followed. */
  public void skipCallee() {
    values[Registers.RSP] += Long.BYTES;
    setAll(Registers.CALLER_SAVED | 1L << Registers.FLAGS, 0, false);
  }

  /** A test-and-set that fails gives the old value, and changes no memory. */
  private void fail(Decoded instruction) {
    long old = read(Objects.requireNonNull(instruction.memory()));
    for (Operand operand : instruction.operands()) {
      if (instruction.is("xchg") && operand instanceof Operand.Register) {
        write(operand, old, true);
        return;
      }
    }
    set(Registers.FLAGS, mix(old, 3), true);
    if (instruction.is("lock cmpxchg")) {
      set(Registers.RAX, old, true);
    }
  }

  private void compute(Decoded instruction, boolean markResult) {
    List<Operand> operands = instruction.operands();
    boolean pair = operands.size() == 2;
    boolean zeroes = instruction.zeroesRegister();
    long result = instruction.mnemonic().hashCode();
    boolean marked = markResult;
    for (int i = instruction.overwritesFirstOperand() ? 1 : 0;
        i < operands.size() && !zeroes;
        i++) {
      result = mix(result, read(operands.get(i)));
      marked |= isMarked(operands.get(i));
    }
    for (long rest = instruction.implicitReads(); rest != 0; rest &= rest - 1) {
      int register = Long.numberOfTrailingZeros(rest);
      result = mix(result, values[register]);
      marked |= isMarked(register);
    }
    long destination = result;
    if (pair && instruction.isMove()) {
      destination = read(operands.get(1));
    } else if (pair && (instruction.is("add") || instruction.is("sub"))) {
      destination =
          read(operands.get(0)) + (instruction.is("add") ? 1 : -1) * read(operands.get(1));
    }
    setAll(instruction.implicitWrites(), result, marked);
    if (instruction.writesFirstOperand()) {
      write(operands.get(0), destination, marked);
    }
  }

  private void setAll(long registers, long value, boolean marked) {
    for (long rest = registers; rest != 0; rest &= rest - 1) {
      int register = Long.numberOfTrailingZeros(rest);
      set(register, mix(value, register), marked);
    }
  }

  private void set(int register, long value, boolean marked) {
    if (register != Registers.NONE) {
      values[register] = value;
      markedRegisters = (markedRegisters & ~(1L << register)) | (marked ? 1L << register : 0);
    }
  }

  private void pop(Operand destination) {
    write(destination, read(topOfStack()), isMarked(topOfStack()));
    values[Registers.RSP] += Long.BYTES;
  }

  private static Operand topOfStack() {
    return new Operand.Memory(Registers.RSP, Registers.NONE, 1, 0, Long.BYTES, false);
  }

  public long read(Operand operand) {
    if (operand instanceof Operand.Register register) {
      return values[register.number()];
    } else if (operand instanceof Operand.Memory memory) {
      return written.getOrDefault(address(memory), mix(address(memory), 2));
    }
    return ((Operand.Immediate) operand).value();
  }

  private boolean isMarked(Operand operand) {
    return operand instanceof Operand.Register register
        ? isMarked(register.number())
        : operand instanceof Operand.Memory memory && markedMemory.contains(address(memory));
  }

  private void write(Operand operand, long value, boolean marked) {
    if (operand instanceof Operand.Register register) {
      set(register.number(), value, marked);
    } else if (operand instanceof Operand.Memory memory) {
      written.put(address(memory), value);
      if (marked) {
        markedMemory.add(address(memory));
      } else {
        markedMemory.remove(address(memory));
      }
    }
  }

  private static long mix(long a, long b) {
    long x = (a * 0x9e3779b97f4a7c15L + b) * 0xbf58476d1ce4e5b9L;
    return x ^ (x >>> 29);
  }
}
