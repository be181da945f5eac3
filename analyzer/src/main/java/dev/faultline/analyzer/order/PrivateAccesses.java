package dev.faultline.analyzer.order;

import dev.faultline.analyzer.plan.BlockTable;

/**
 * Finds the runtime's accesses that keep to its private data, such as those of a random number
 * generator to its state. The {@link BlockTable} can say so once, where the plan would say it at
 * every execution.
 */
final class PrivateAccesses {
  /** An access that was private in all of its first this many executions is taken to stay so. */
  private static final byte HABIT = 64;

  private static final byte SOMETIMES = -1;

  /** For each access of the table: its private executions so far, or {@link #SOMETIMES}. */
  private final byte[] streaks;

  PrivateAccesses(BlockTable table) {
    streaks = new byte[table.words.length];
  }

  /** Notes an execution, and says whether the table will have the access unchecked. */
  boolean isHabit(int access, boolean isPrivate) {
    byte streak = streaks[access];
    if (streak != HABIT && streak != SOMETIMES) {
      streaks[access] = isPrivate ? (byte) (streak + 1) : SOMETIMES;
    }
    return streak == HABIT;
  }

  /** Comes after the walk, which must see the table as it was. */
  void writeTo(BlockTable table) {
    for (int access = 0; access < streaks.length; access++) {
      if (streaks[access] == HABIT) {
        table.leaveUnchecked(access);
      }
    }
  }
}
