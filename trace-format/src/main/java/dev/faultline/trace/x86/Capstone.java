package dev.faultline.trace.x86;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Capstone, through tracer-native/src/decoder. That code is compiled against Capstone's headers,
 * and reports each part of an instruction to one of the {@code on} methods.
 */
final class Capstone {
  private final int[] registers;
  private final List<Operand> operands = new ArrayList<>();
  private long pc;
  private int size;
  private String mnemonic = "";
  private String operandText = "";
  private long implicitReads;
  private long implicitWrites;

  /** Throws a {@link LinkageError} when the library does not load. */
  Capstone(Path library) {
    System.load(library.toString());
    registers = new int[open()];
    if (registers.length == 0) {
      throw new UnsatisfiedLinkError("Capstone was built without x86");
    }
    for (int id = 0; id < registers.length; id++) {
      registers[id] = Registers.named(registerName(id));
    }
  }

  private static native int open();

  private static native @Nullable String registerName(int id);

  private native boolean disassemble(long address, byte[] code);

  synchronized @Nullable Decoded decode(long address, ByteBuffer code, int offset) {
    byte[] bytes = new byte[Math.min(Decoded.MAX_BYTES, code.limit() - offset)];
    code.get(offset, bytes);
    pc = address;
    operands.clear();
    implicitReads = 0;
    implicitWrites = 0;
    return disassemble(address, bytes)
        ? new Decoded(
            pc, size, mnemonic, operandText, List.copyOf(operands), implicitReads, implicitWrites)
        : null;
  }

  void onInstruction(int bytes, String name, String text) {
    size = bytes;
    mnemonic = name;
    operandText = text;
  }

  void onRegister(int id) {
    operands.add(new Operand.Register(registers[id]));
  }

  void onImmediate(long value) {
    operands.add(new Operand.Immediate(value));
  }

  void onMemory(int segment, int base, int index, int scale, long displacement, int bytes) {
    boolean relative = registers[base] == Registers.RIP;
    operands.add(
        new Operand.Memory(
            relative ? Registers.NONE : registers[base],
            registers[index],
            scale,
            displacement + (relative ? pc + size : 0),
            bytes,
            registers[segment] == Registers.FS));
  }

  void onImplicit(int id, boolean written) {
    if (written) {
      implicitWrites |= 1L << registers[id];
    } else {
      implicitReads |= 1L << registers[id];
    }
  }
}
