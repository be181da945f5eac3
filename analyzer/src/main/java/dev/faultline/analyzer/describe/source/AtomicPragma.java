package dev.faultline.analyzer.describe.source;

import dev.faultline.trace.code.MemoryOrder;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An {@code omp atomic} directive. Its instructions may have its position or its statement's.
 *
 * @param clauses the tokens after {@code atomic}
 * @param conditional whether a directive follows it, so that another may have been compiled instead
 */
record AtomicPragma(int line, List<String> clauses, boolean conditional) {
  static final int MAX_DISTANCE = 4;

  private static final List<String> START = List.of("#", "pragma", "omp", "atomic");
  private static final Set<String> FORMS =
      Set.of("read", "write", "update", "capture", "compare", "weak", ",");

  /** The directive that governs a line, if any. */
  static @Nullable AtomicPragma over(SourceText text, int line) {
    boolean conditional = false;
    for (int first = line;
        text.mentionsAtomics() && first >= Math.max(1, line - MAX_DISTANCE);
        first--) {
      List<String> words = text.words(first, first);
      if (words.size() >= START.size() && words.subList(0, START.size()).equals(START)) {
        words = text.words(first, text.lastLineOfDirective(first));
        return new AtomicPragma(first, words.subList(START.size(), words.size()), conditional);
      } else if (first < line && words.contains(";")) {
        break;
      }
      conditional |= words.contains("#");
    }
    return null;
  }

  /** A clause that is not understood may be a macro for an order. */
  MemoryOrder order(MemoryOrder byDefault) {
    MemoryOrder order = conditional ? MemoryOrder.UNKNOWN : null;
    for (String clause : clauses) {
      if (!FORMS.contains(clause)) {
        order = OrderArguments.ofClause(clause).with(order == null ? MemoryOrder.RELAXED : order);
      }
    }
    return order == null ? byDefault : order;
  }
}
