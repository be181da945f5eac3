package dev.faultline.models.result;

import java.util.List;
import java.util.Locale;

/**
 * A fault other than a data race. The details are the first occurrence's.
 *
 * @param message one sentence that says what is wrong
 * @param variable the lock or block that it is about, or {@link Variable#UNKNOWN}
 * @param places the one to look at comes first; a role is a phrase that follows "thread 2", such as
 *     "waits for `mu`"
 * @param doubt what was missing that may make it false, and the cure; empty when nothing was
 */
public record Bug(
    Kind kind,
    String message,
    long count,
    Variable variable,
    List<Finding.Related> places,
    String doubt,
    Circumstances circumstances) {

  /** The gravest comes first. */
  public enum Kind {
    DEADLOCK,
    USE_AFTER_FREE,
    MUTEX_MISUSE,
    LOCK_ORDER,
    SIGNAL_UNSAFE,
    THREAD_LEAK;

    /** The {@code kind} column, such as {@code lock-order}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether it is about threads that wait, or could wait, for each other. */
    public boolean isCycle() {
      return this == DEADLOCK || this == LOCK_ORDER;
    }
  }

  public boolean isUncertain() {
    return !doubt.isEmpty();
  }

  public Bug in(Circumstances known) {
    return new Bug(kind, message, count, variable, places, doubt, known);
  }
}
