package dev.faultline.trace.event;

import dev.faultline.trace.TraceException;

/**
 * What a program tells a race detector about itself. The codes are part of the trace format. Each
 * comment starts with the arguments. One call or client request may say several of these.
 */
public enum Annotation {
  /** (object): what came before precedes what follows a later {@link #ACQUIRE}. */
  RELEASE(1),
  ACQUIRE(2),
  /** (object): it starts afresh. */
  RESET(3),
  /** (lock, whether as a writer): the thread has taken it. */
  LOCK(4),
  /** (lock, ThreadSanitizer's flags): the same, unless they say that a try has failed. */
  LOCK_WITH_FLAGS(5),
  /** (lock): the thread is about to give it up, in whichever mode it holds it. */
  UNLOCK(6),
  /** (barrier, count). */
  SIZE_BARRIER(7),
  /** (barrier): the thread is about to wait there. */
  REACH_BARRIER(8),
  /** (sides): the thread's accesses of these sides go unchecked. It nests with {@link #HEED}. */
  IGNORE(9),
  HEED(10),
  /** (sides, whether they are checked from now on). It does not nest. */
  SET_CHECKING(11),
  /** (address, length): races on these bytes are accepted. */
  ACCEPT_RACES(12),
  REJECT_RACES(13),
  /** (address, length): the earlier accesses to these bytes are to be forgotten. */
  RENEW(14),
  /** (block): the same for a whole heap block. */
  RENEW_BLOCK(15);

  // The sides, as bits.
  public static final int READS = 1;
  public static final int WRITES = 2;

  private static final Annotation[] ALL = values();
  private static final int FLAG_READ_LOCK = 1 << 3;
  private static final int FLAG_TRY_FAILED = 1 << 5;

  private final int code;

  Annotation(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** Whether the thread holds a lock after it, given its second argument. */
  public boolean takesLock(long second) {
    return this == LOCK || (this == LOCK_WITH_FLAGS && (second & FLAG_TRY_FAILED) == 0);
  }

  /** Whether a lock that it takes is shared with other readers. */
  public boolean sharesLock(long second) {
    return this == LOCK ? (int) second == 0 : (second & FLAG_READ_LOCK) != 0;
  }

  public static Annotation ofCode(long code) {
    for (Annotation annotation : ALL) {
      if (annotation.code == code) {
        return annotation;
      }
    }
    throw new TraceException("the trace has an unknown annotation (" + code + "); record it again");
  }
}
