package dev.faultline.analyzer.order.calls;

/** The futex system call's operations, as far as they order threads. */
public final class Futex {
  public static final long SYSTEM_CALL = 202;
  public static final int WORD_BYTES = 4;

  private static final int COMMAND_MASK = 0x7f;
  private static final int WAIT = 0;
  private static final int LOCK_PI = 6;
  private static final int TRYLOCK_PI = 8;
  private static final int WAIT_BITSET = 9;
  private static final int WAIT_REQUEUE_PI = 11;
  private static final int LOCK_PI2 = 13;

  private Futex() {}

  /** Whether the operation waits or locks. All others wake or unlock. */
  public static boolean waits(long operation) {
    return switch ((int) operation & COMMAND_MASK) {
      case WAIT, LOCK_PI, TRYLOCK_PI, WAIT_BITSET, WAIT_REQUEUE_PI, LOCK_PI2 -> true;
      default -> false;
    };
  }
}
