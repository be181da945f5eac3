package dev.faultline.trace.event;

import dev.faultline.trace.TraceException;

/**
 * The operation of a {@link EventType#TASKING} event, in terms that the runtimes share. The codes
 * are part of the trace format. A comment starts with the arguments, if there are any.
 *
 * <p>Most are calls into the runtime, or its calls back into the program. They nest, and a {@link
 * #RETURN} ends each.
 */
public enum Tasking {
  /** (result): a truth value is 0 or 1. */
  RETURN(0),
  /** (address, kind): a dependence of the call just entered. It has no return. */
  DEPEND(1),
  /** (function): a parallel region, from its fork to its join. */
  PARALLEL(2),
  /** The program runs a region itself, as a team of one, until {@link #SERIAL_END}. */
  SERIAL_BEGIN(3),
  SERIAL_END(4),
  /** (function, a value that the team shares, stack pointer): a thread's part of a region. */
  IMPLICIT_TASK(5),
  /** (function, size of the data, facts): creates a task, whose data the call allocates. */
  TASK(6),
  /** (function, size, facts): returns the descriptor of a task that is yet to be submitted. */
  TASK_ALLOCATE(7),
  /** (descriptor, 0, facts). */
  TASK_SUBMIT(8),
  /** (descriptor): the program runs an undeferred task itself, until {@link #INLINE_END}. */
  INLINE_BEGIN(9),
  /** (descriptor). */
  INLINE_END(10),
  /** (function, data or descriptor, stack pointer): the runtime runs a task. */
  TASK_BODY(11),
  /** As {@link #TASK_BODY}: the creator's copy constructors. */
  TASK_COPY(12),
  /** As {@link #TASK_BODY}: the destructors of a task's copies. */
  TASK_DESTRUCTOR(13),
  TASKWAIT(14),
  /** Waits for the dependences that follow. */
  WAIT_DEPEND(15),
  GROUP_BEGIN(16),
  GROUP_END(17),
  BARRIER(18),
  /** Returns whether the thread gets a chunk of a dynamic or guided loop. */
  CHUNK(19),
  /** (whether it is dynamic or guided): the schedule of the {@link #SCHEDULED_CHUNK}s to come. */
  SCHEDULE(20),
  SCHEDULED_CHUNK(21),
  /** Returns whether the thread gets a section or a single block. */
  BLOCK(22),
  /** Returns 0 to the thread that gets the single block, and its data to the others. */
  COPYING_SINGLE(23),
  /** The thread's chunk or block, if it has one, is over. */
  WORK_END(24),
  /** Waits for an ordered region's turn, or for an iteration of a doacross loop. */
  ORDERED_BEGIN(25),
  ORDERED_END(26),
  /** Returns 1 if the thread is to combine its values, alone, until {@link #REDUCE_END}. */
  REDUCE_BEGIN(27),
  REDUCE_END(28),
  /** A call that orders nothing. */
  OTHER(29),
  /** A construct whose order these operations cannot express. */
  UNMODELLED(30),
  /** (task): oneTBB is given a task to run. This and the next have no return. */
  SPAWN(31),
  /** (task): it runs or cancels one. */
  SPAWNED_BEGIN(32),
  /** (function): a league of teams, which the runtime may run one after the other. */
  TEAMS(33),
  /** As {@link #IMPLICIT_TASK}: one team's part. */
  TEAM_BODY(34),
  /** A deferred task that has the dependences that follow, and none of the program's code. */
  EMPTY_TASK(35),
  /** The thread has its share of some sections, and runs them until {@link #WORK_END}. */
  STATIC_SECTIONS(36),
  /** (function): an entry point that this release does not know. */
  UNKNOWN(37);

  /** A kind of dependence: it only reads. The kind 1 writes. */
  public static final int DEPEND_IN = 0;

  /** It writes, but has no order with its neighbours of this kind: {@code inoutset}. */
  public static final int DEPEND_SET = 2;

  /** A fact about a task: its creator waits for it. */
  public static final int UNDEFERRED = 1;

  /** Its descendants are undeferred. */
  public static final int FINAL = 2;

  /** It stands for all the tasks of a taskloop. */
  public static final int LOOP = 4;

  /** The call that creates it is a taskgroup too. */
  public static final int GROUP = 8;

  private static final Tasking[] BY_CODE = new Tasking[64];

  static {
    for (Tasking operation : values()) {
      BY_CODE[operation.code] = operation;
    }
  }

  private final int code;

  Tasking(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** Whether it is one of oneTBB's, whose tasks stay part of the threads that run them. */
  public boolean isSpawning() {
    return this == SPAWN || this == SPAWNED_BEGIN;
  }

  public static Tasking ofCode(long code) {
    Tasking operation = code >= 0 && code < BY_CODE.length ? BY_CODE[(int) code] : null;
    if (operation == null) {
      throw new TraceException(
          "the trace names an unknown operation on tasks (" + code + "); record it again");
    }
    return operation;
  }
}
