package dev.faultline.trace.event;

/**
 * What a call on a lock is like, and the state in which it finds the lock. The bits are part of the
 * trace format. Formats 1 and 2 have none of them.
 */
public final class LockTraits {
  // The kinds. Of the first three, the recorder can see the state.
  public static final int MUTEX = 1;
  public static final int READ_WRITE = 2;
  public static final int SPIN = 3;
  public static final int OTHER = 4;
  public static final int KIND = 7;

  /** The call gives up at once if the lock is taken. */
  public static final int TRY = 1 << 3;

  public static final int TIMED = 1 << 4;

  /** Some thread holds the lock. */
  public static final int HELD = 1 << 5;

  public static final int RECURSIVE = 1 << 6;

  /** The mutex refuses a wrong call with an error. */
  public static final int CHECKS_OWNER = 1 << 7;

  public static final int DESTROYED = 1 << 8;

  private LockTraits() {}

  public static boolean showState(int traits) {
    return (traits & KIND) >= MUTEX && (traits & KIND) <= SPIN;
  }

  /** Whether it is known that the call waits for as long as the lock is taken. */
  public static boolean waitForEver(int traits) {
    return (traits & KIND) != 0 && (traits & (TRY | TIMED)) == 0;
  }
}
