package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.event.EventType;

/** The system calls that order threads with no event but their own. */
public final class SystemCalls {
  private static final long SIGACTION = 13;
  private static final long MEMBARRIER = 324;

  /** The commands of membarrier that are no query or registration, as bits. */
  private static final long BARRIER_COMMANDS = 1 | 2 | 8 | 32 | 128;

  private SystemCalls() {}

  public static boolean fencesAllThreads(Cursor cursor) {
    return is(cursor, MEMBARRIER) && (cursor.argument(1) & BARRIER_COMMANDS) != 0;
  }

  /** The signal is then the event's second argument. */
  public static boolean installsHandler(Cursor cursor) {
    return is(cursor, SIGACTION) && cursor.argument(2) != 0;
  }

  private static boolean is(Cursor cursor, long number) {
    return cursor.eventType() == EventType.SYSCALL && cursor.argument(0) == number;
  }
}
