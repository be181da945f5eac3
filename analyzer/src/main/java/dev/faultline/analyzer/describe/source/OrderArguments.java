package dev.faultline.analyzer.describe.source;

import dev.faultline.trace.code.MemoryOrder;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The ways in which C, C++ and OpenMP spell a memory order. */
public final class OrderArguments {
  private static final List<MemoryOrder> BY_NUMBER =
      List.of(
          MemoryOrder.RELAXED,
          MemoryOrder.ACQUIRE,
          MemoryOrder.ACQUIRE,
          MemoryOrder.RELEASE,
          MemoryOrder.ACQ_REL,
          MemoryOrder.SEQ_CST);

  private static final List<String> SPELLINGS =
      List.of("relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst");

  private static final Set<String> DECORATION = Set.of("(", ")", "std", "::");

  private OrderArguments() {}

  /** The order of one of the values that the constants of C11 and of gcc have. */
  public static MemoryOrder ofNumber(long value) {
    return value >= 0 && value < BY_NUMBER.size()
        ? BY_NUMBER.get((int) value)
        : MemoryOrder.UNKNOWN;
  }

  /** Such as {@code acq_rel}, a clause of OpenMP. */
  static MemoryOrder ofClause(String word) {
    return ofNumber(SPELLINGS.indexOf(word));
  }

  /** Whether a token can be, or end, a constant order. */
  static boolean isConstant(String word) {
    return ofWord(word) != MemoryOrder.UNKNOWN || ofClause(word) != MemoryOrder.UNKNOWN;
  }

  /** The order of an argument that is a constant, or a parameter with a known value. */
  static MemoryOrder of(List<Token> argument, Map<String, Long> parameters) {
    List<String> words =
        argument.stream().map(Token::text).filter(word -> !DECORATION.contains(word)).toList();
    if (words.size() == 2 && words.get(0).equals("memory_order")) {
      return ofClause(words.get(1));
    } else if (words.size() != 1) {
      return MemoryOrder.UNKNOWN;
    }
    Long value = parameters.get(words.get(0));
    return value == null ? ofWord(words.get(0)) : ofNumber(value);
  }

  private static MemoryOrder ofWord(String word) {
    if (word.startsWith("memory_order_")) {
      return ofClause(word.substring("memory_order_".length()));
    } else if (word.startsWith("__ATOMIC_")) {
      return ofClause(word.substring("__ATOMIC_".length()).toLowerCase(Locale.ROOT));
    }
    return word.length() == 1 ? ofNumber(Character.digit(word.charAt(0), 10)) : MemoryOrder.UNKNOWN;
  }
}
