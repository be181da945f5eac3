package dev.faultline.analyzer.plan;

/** What a number that goes with a {@link Step} stands for. */
public enum Argument {
  /** The ordinal of a {@link Mode}. */
  MODE(0),
  /** Extra {@link dev.faultline.trace.event.AccessBits}. */
  FLAGS(0),
  /** A mask of an access's bytes. */
  BYTES(1),
  ADDRESS(0),
  LENGTH(1),
  /** 1 for a write, 0 for a read. */
  WRITE(2),
  /** The thread whose stack or thread-local storage it is. */
  OWNER(2),
  COUNT(0),
  /** 1 for a call of the thread library, and 0 for an atomic access or anything else. */
  IN_PTHREADS(0),
  /** A place in the recorded order. */
  TURN(0),
  /** Another thread. */
  THREAD(0),
  /** How many marks that thread must have passed. */
  MARK(1),
  /** The lock that is waited for, {@link Step#RECORDED_ORDER}, or a {@link Step#DEPENDENCE}. */
  REASON(2),
  /** The number of a synchronisation object. */
  OBJECT(0),
  /** The object that stands for the lock. */
  LOCK(1),
  /** 1 if the critical section begins outside the window, so that its accesses are missing. */
  UNSEEN(1),
  /** Where the lock lies, for its name. */
  LOCK_ADDRESS(2),
  /** The number of one of OpenMP's units of work. */
  UNIT(0),
  /** The unit that owns its frames. */
  HOME(1),
  /** The ordinal of a {@link dev.faultline.trace.event.UnitMemory}. */
  KIND(2);

  /** No step has more arguments. */
  public static final int SLOTS = 3;

  /** Its place among the arguments of every step that has it. */
  public final int slot;

  Argument(int slot) {
    this.slot = slot;
  }
}
