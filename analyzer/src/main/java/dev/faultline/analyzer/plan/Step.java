package dev.faultline.analyzer.plan;

/**
 * What the synchronisation layer tells replay to do at a point in a thread's stream, and with which
 * arguments.
 *
 * <p>A thread counts the steps that {@linkplain #marks mark} its progress, and other threads wait
 * for a count.
 */
public enum Step {
  /** How the accesses from here on are replayed. */
  MODE(false, Argument.MODE),
  /** Extra flags for some bytes of the next access. */
  FLAGS(false, Argument.FLAGS, Argument.BYTES),
  /** The next access is to the program's data, though its instruction's accesses seldom are. */
  CHECK(false),
  /** Data that the kernel or a string routine touched. */
  RANGE(false, Argument.ADDRESS, Argument.LENGTH, Argument.WRITE),
  /** The next access also happens here, before the wait that follows. */
  EARLY_READ(false),
  /** Instructions that the trace has no blocks for. */
  INSTRUCTIONS(false, Argument.COUNT),
  /** The place of what follows in the recorded order. */
  TURN(false, Argument.TURN),
  /** Waits until the thread has reached the mark. */
  AWAIT(false, Argument.THREAD, Argument.MARK, Argument.REASON),
  MARK(true),
  END_REGION(false, Argument.IN_PTHREADS),
  ACQUIRE(true, Argument.OBJECT),
  RELEASE(true, Argument.OBJECT),
  RESET(true, Argument.OBJECT),
  /** An acquire that makes the thread the only holder of the lock. */
  LOCK(true, Argument.OBJECT, Argument.UNSEEN, Argument.LOCK_ADDRESS),
  /** An acquire that makes the thread one of the lock's holders. */
  READ_LOCK(true, Argument.OBJECT, Argument.UNSEEN, Argument.LOCK_ADDRESS),
  /** A release of the object that gives up the lock. */
  UNLOCK(true, Argument.OBJECT, Argument.LOCK),
  FORK(false, Argument.THREAD),
  JOIN(false, Argument.THREAD),
  EXIT(true),
  FENCE(false),
  SYSTEM_CALL(false),

  /** The plan was interrupted here, so the rest of the stream is left out. */
  CUT(false),
  /** Only in an excerpt: all threads wait for each other. */
  GATHER(false),
  /** The same, and then the models start to count. */
  GATHER_TO_COUNT(false),
  FORGET(false, Argument.ADDRESS, Argument.LENGTH),
  // What a call does by the language's rules, with no instruction.
  IMPLIED_READ(false, Argument.ADDRESS, Argument.LENGTH),
  IMPLIED_WRITE(false, Argument.ADDRESS, Argument.LENGTH),
  FREE(false, Argument.ADDRESS, Argument.LENGTH),
  /** The thread gets a block, and writes it. It stands for a {@link #REUSE} too. */
  ALLOCATE(false, Argument.ADDRESS, Argument.LENGTH),
  /** The thread gets memory back for which it has had a {@link #FREE}. */
  REUSE(false, Argument.ADDRESS, Argument.LENGTH),
  /** Freed memory is in use again, and keeps its history: realloc has left it in its place. */
  KEEP(false, Argument.ADDRESS, Argument.LENGTH),
  HEAP_BLOCK(false, Argument.ADDRESS, Argument.LENGTH),
  MAPPING(false, Argument.ADDRESS, Argument.LENGTH),
  STACK(false, Argument.ADDRESS, Argument.LENGTH, Argument.OWNER),
  /** A thread's static thread-local storage, which ends at its thread pointer. */
  THREAD_LOCALS(false, Argument.ADDRESS, Argument.LENGTH, Argument.OWNER),

  /** This and the next three are for a {@link dev.faultline.models.UnitListener} alone. */
  UNIT(false, Argument.UNIT, Argument.HOME),
  UNIT_MEMORY(false, Argument.ADDRESS, Argument.LENGTH, Argument.KIND),
  UNIT_ACQUIRE(false, Argument.OBJECT),
  UNIT_RELEASE(false, Argument.OBJECT);

  /** An {@link #AWAIT} that any run of the program would repeat. */
  public static final int DEPENDENCE = -1;

  /** An {@link #AWAIT} that only keeps the recorded order. */
  public static final int RECORDED_ORDER = -2;

  // Dependences, told apart for the timeline.
  public static final int BARRIER = -3;
  public static final int CONDITION = -4;
  public static final int SEMAPHORE = -5;
  public static final int THREAD_END = -6;

  private static final Step[] ALL = values();

  final int arity;
  private final boolean marks;

  Step(boolean marks, Argument... arguments) {
    arity = arguments.length;
    for (int slot = 0; slot < arity; slot++) {
      if (arguments[slot].slot != slot) {
        throw new IllegalArgumentException(arguments[slot] + " has another slot");
      }
    }
    this.marks = marks;
  }

  public boolean marks() {
    return marks;
  }

  public static Step ofOrdinal(int ordinal) {
    return ALL[ordinal];
  }

  public static long blockOf(long position) {
    return position >>> BlockTable.ACCESS_INDEX_BITS;
  }

  public static int accessOf(long position) {
    return (int) position & ((1 << BlockTable.ACCESS_INDEX_BITS) - 1);
  }

  /** The point before an access of a thread's block; both count from 0. */
  public static long position(long block, int access) {
    return (block << BlockTable.ACCESS_INDEX_BITS) | access;
  }
}
