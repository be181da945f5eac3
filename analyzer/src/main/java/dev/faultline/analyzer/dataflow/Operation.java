package dev.faultline.analyzer.dataflow;

import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.RegisterUse;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one instruction asks of a core.
 *
 * @param cycles from its sources to its result, if what it loads is in the L1
 * @param load the place of what it loads among its block's accesses, or {@link #NONE}
 * @param store the same for what it stores
 * @param fallThrough the address of the instruction after it
 */
record Operation(
    RegisterUse use, int cycles, int load, int store, Branch branch, long fallThrough) {
  static final int NONE = -1;

  // Round figures for x86 cores of the papers' time. The papers give none.
  private static final int MULTIPLY = 3;
  private static final int FLOAT_ADD = 3;
  private static final int FLOAT_MULTIPLY = 5;
  private static final int DIVIDE = 20;

  private static final Pattern DIVIDES = Pattern.compile("div|sqrt");
  private static final Pattern MULTIPLIES_FLOATS = Pattern.compile("mul[sp][sd]|^fi?mul|^vfn?m");
  private static final Pattern ADDS_FLOATS =
      Pattern.compile("(add|sub|min|max|cmp\\w*|comi|round)[sp][sd]|cvt|^fi?(add|sub)");

  /** What has to be predicted. A return never goes wrong, and neither does a direct jump. */
  enum Branch {
    NOTHING,
    FORWARD,
    BACKWARD,
    INDIRECT
  }

  static Operation of(@Nullable Decoded decoded, int load, int store) {
    if (decoded == null) {
      return new Operation(RegisterUse.NONE, 1, load, store, Branch.NOTHING, 0);
    }
    int cycles = cyclesOf(decoded.mnemonic()) + (load == NONE ? 0 : 1);
    return new Operation(
        RegisterUse.of(decoded), cycles, load, store, branchOf(decoded), decoded.next());
  }

  private static int cyclesOf(String mnemonic) {
    if (DIVIDES.matcher(mnemonic).find()) {
      return DIVIDE;
    }
    if (MULTIPLIES_FLOATS.matcher(mnemonic).find()) {
      return FLOAT_MULTIPLY;
    }
    if (ADDS_FLOATS.matcher(mnemonic).find()) {
      return FLOAT_ADD;
    }
    return mnemonic.contains("mul") ? MULTIPLY : 1;
  }

  private static Branch branchOf(Decoded decoded) {
    if (decoded.isConditionalBranch()) {
      return decoded.target().orElse(decoded.next()) <= decoded.pc()
          ? Branch.BACKWARD
          : Branch.FORWARD;
    }
    boolean jumps = decoded.isJump() || decoded.isCall();
    return jumps && decoded.target().isEmpty() ? Branch.INDIRECT : Branch.NOTHING;
  }
}
