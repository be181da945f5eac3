package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.models.result.Bug;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bug before its places and objects have names. In its texts, {@code %1$s} stands for the first
 * subject.
 *
 * @param spots the one to look at comes first
 */
record Clue(
    Bug.Kind kind, String message, String advice, List<Subject> subjects, List<Spot> spots) {
  static final String ONE_ORDER =
      "Take these locks in the same order everywhere, such as by their addresses, or take them together with std::scoped_lock.";

  /** A message names no more threads than this. */
  static final int MAX_CLAUSES = 4;

  /** What stands for a subject in a text, counted from 0. */
  static String name(int subject) {
    return "%" + (subject + 1) + "$s";
  }

  /** A place, and what its thread does there. */
  record Spot(String role, CallStacks.Whereabouts where) {
    Spot(String role, long moment) {
      this(role, new CallStacks.Whereabouts(moment, CallStacks.Whereabouts.LATEST));
    }

    long moment() {
      return where.moment();
    }
  }

  /** A lock or a block, and the memory that it lay in. */
  record Subject(String noun, long address, @Nullable Life life) {}
}
