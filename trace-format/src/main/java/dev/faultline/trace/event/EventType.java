package dev.faultline.trace.event;

/**
 * What a thread's stream holds besides blocks. The codes are part of the trace format. Each comment
 * starts with the event's arguments.
 */
public enum EventType {
  /**
   * (sequence): the thread got the processor, and a turn begins. Every stream starts with one.
   * Despite its released name, it has nothing to do with the slices of replay. Sequences count from
   * 0 across the process without gaps, and so give the recorded order.
   */
  SLICE(1, 1),
  /** (stack low, stack high, thread pointer): once, after the thread's first turn begins. */
  START(2, 3),
  /** (child, stack low, stack high, thread pointer): before the child's first turn. */
  CREATE(3, 4),
  /** (): the thread ended. Threads that the end of the process cuts off have none. */
  EXIT(4, 0),
  /** (hook, three arguments): a {@link Hook} is entered; its first block comes next. */
  CALL(5, 4),
  /** (hook, result): the innermost open call returned; its return block came just before. */
  RETURN(6, 2),
  /** (hook): the innermost open call was left by longjmp, an exception or cancellation. */
  ABANDON(7, 1),
  /** (address, length): fresh memory, from mmap, mremap or brk. */
  MAP(8, 2),
  /** (address, length): memory was unmapped. */
  UNMAP(9, 2),
  /** (number, first three arguments): before a system call, and before its reads and sends. */
  SYSCALL(10, 4),
  /** (address, length): the kernel or a string routine read these bytes for the last block. */
  READ_RANGE(11, 2),
  /** (address, length): the kernel wrote these bytes. It follows the same call's receive. */
  WRITE_RANGE(12, 2),
  /** (channel): a system call is about to pass data or a wake-up through a kernel object. */
  SEND(13, 1),
  /** (channel): a system call got data or a wake-up. Channel 0 stands for any channel. */
  RECEIVE(14, 1),
  /** (signal): a handler is about to run. */
  SIGNAL(15, 1),
  /** (): the innermost handler returned through sigreturn. */
  SIGNAL_RETURN(16, 0),
  /** (1 or 0): the whole process enters or leaves the region of interest. It starts inside. */
  INTEREST(17, 1),
  /** (count): instructions that ran in blocks that the stream leaves out. */
  INSTRUCTIONS(18, 1),
  /** (address, operation, result): a futex call returned. */
  FUTEX(19, 3),
  /** (operation, three arguments): a text trace states its synchronisation outright. */
  STATED(20, 4),
  /** (operation, three arguments): a {@link Tasking} operation of OpenMP or oneTBB. */
  TASKING(21, 4),
  /** (): the latest system call failed, since its first argument is no open descriptor. */
  BAD_DESCRIPTOR(22, 0),
  /** (annotation, two arguments): the program states an {@link Annotation}. */
  ANNOTATION(23, 3),
  /** (thread, first 8 bytes, next 8 bytes): the program names a thread. Zeros fill the name up. */
  THREAD_NAME(24, 3),
  /** (): the recorder has seen that this thread and those that it waits for can never go on. */
  DEADLOCK(25, 0),
  /** (number): in a run whose schedule was controlled, the thread's turn of this number ends. */
  TURN_END(26, 1);

  private final int code;
  private final int arity;

  EventType(int code, int arity) {
    this.code = code;
    this.arity = arity;
  }

  public int code() {
    return code;
  }

  public int arity() {
    return arity;
  }
}
