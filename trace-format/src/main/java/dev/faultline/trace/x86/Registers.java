package dev.faultline.trace.x86;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Registers as numbers below 64. All widths of a register, such as al and rax, share a number. */
public final class Registers {
  public static final int RAX = 0;
  public static final int RCX = 1;
  public static final int RDX = 2;
  public static final int RSP = 4;
  public static final int RBP = 5;
  public static final int RSI = 6;
  public static final int RDI = 7;
  public static final int FLAGS = 48;
  public static final int NONE = 52;
  public static final int COUNT = 53;

  static final int RIP = 49;
  static final int FS = 50;
  public static final int FIRST_VECTOR = 16;
  private static final int OTHER = 51;

  /** The general registers that a call may change: rax, rcx, rdx, rsi, rdi and r8 to r11. */
  public static final long CALLER_SAVED = 0b1111_1100_0111;

  private static final List<Set<String>> LEGACY =
      List.of(
          Set.of("rax", "eax", "ax", "al", "ah"),
          Set.of("rcx", "ecx", "cx", "cl", "ch"),
          Set.of("rdx", "edx", "dx", "dl", "dh"),
          Set.of("rbx", "ebx", "bx", "bl", "bh"),
          Set.of("rsp", "esp", "sp", "spl"),
          Set.of("rbp", "ebp", "bp", "bpl"),
          Set.of("rsi", "esi", "si", "sil"),
          Set.of("rdi", "edi", "di", "dil"));

  private Registers() {}

  static int named(@Nullable String name) {
    if (name == null || name.equals("riz") || name.equals("eiz")) {
      return NONE;
    }
    for (int i = 0; i < LEGACY.size(); i++) {
      if (LEGACY.get(i).contains(name)) {
        return i;
      }
    }
    if (name.startsWith("mm", 1)) {
      return FIRST_VECTOR + Integer.parseInt(name.substring(3));
    }
    if (name.charAt(0) == 'r' && Character.isDigit(name.charAt(1))) {
      return name.charAt(1) == '1' ? 10 + name.charAt(2) - '0' : name.charAt(1) - '0';
    }
    return switch (name) {
      case "rip", "eip" -> RIP;
      case "rflags", "eflags", "flags" -> FLAGS;
      case "fs" -> FS;
      default -> OTHER;
    };
  }
}
