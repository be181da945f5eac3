package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.event.EventType;

/** The system calls that mean something with no event but their own. */
public final class SystemCalls {
  private static final long SIGACTION = 13;
  private static final long EXECVE = 59;
  private static final long SIGSUSPEND = 130;
  private static final long ARCH_PRCTL = 158;
  public static final long EXIT_GROUP = 231;
  private static final long PSELECT = 270;
  private static final long PPOLL = 271;
  private static final long EPOLL_PWAIT = 281;
  private static final long EXECVEAT = 322;
  private static final long MEMBARRIER = 324;
  private static final long ARCH_SET_FS = 0x1002;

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

  /** The pointer is then the event's third argument. */
  public static boolean setsThreadPointer(Cursor cursor) {
    return is(cursor, ARCH_PRCTL) && cursor.argument(1) == ARCH_SET_FS;
  }

  /** Whether it ends the process, or replaces its program. */
  public static boolean endsImage(Cursor cursor) {
    return is(cursor, EXIT_GROUP) || is(cursor, EXECVE) || is(cursor, EXECVEAT);
  }

  /** Whether it lets signals in for just as long as it waits. */
  public static boolean awaitsSignals(long number) {
    return number == SIGSUSPEND || number == PSELECT || number == PPOLL || number == EPOLL_PWAIT;
  }

  private static boolean is(Cursor cursor, long number) {
    return cursor.eventType() == EventType.SYSCALL && cursor.argument(0) == number;
  }
}
