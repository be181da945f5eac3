package dev.faultline.trace.event;

import dev.faultline.trace.TraceException;

/**
 * A kind of function whose calls are recorded. The codes are part of the trace format.
 *
 * <p>Arguments and results are normalised, so that the pthread, C11 and C++ forms of an operation
 * look alike. Unless a comment says otherwise, the first argument is the object's address and the
 * result is 0 for success and nonzero for failure. Calls nest, and every one is recorded. A call
 * that takes, gives up or destroys a lock has {@link LockTraits} as its third argument.
 */
public enum Hook {
  /** Any form of taking a mutex, spinlock, FILE lock or declared lock. Owner-died is success. */
  LOCK(1),
  UNLOCK(2),
  READ_LOCK(3),
  WRITE_LOCK(4),
  /** Unlocks an rwlock held in either mode. */
  RW_UNLOCK(5),
  /** (condition, mutex), in any form. The result is 0 when woken, nonzero on a time-out. */
  COND_WAIT(6),
  /** Signal or broadcast. */
  COND_SIGNAL(7),
  /** The serial thread's result is 0 too. */
  BARRIER_WAIT(8),
  ONCE(9),
  SEM_WAIT(10),
  SEM_POST(11),
  /** Initialises a synchronisation object. In format 1 it stands for destroying one too. */
  SYNC_RESET(12),
  SYNC_DESTROY(40),
  /**
   * (whether the thread must be joined). The {@link EventType#CREATE} event lies inside the call.
   */
  THREAD_CREATE(13),
  /** (thread number, or -1 when unknown), in any form. */
  THREAD_JOIN(14),
  /** (thread number, or -1). */
  THREAD_DETACH(60),
  /** (size, old block or 0). The result is the new block, or 0. Covers realloc and operator new. */
  ALLOCATE(15),
  /** (block). No result. Covers operator delete. */
  FREE(16),
  /** (whether it is dlclose). Takes the loader's lock, as dlopen and dl_iterate_phdr do too. */
  LOADER(17),
  /** (buffer, size): the program lends stdio a buffer. No result. */
  LEND_BUFFER(18),
  /**
   * A string routine that may read past the end of its operands. The {@link EventType#READ_RANGE}
   * events just before its return give the bytes that its result depends on.
   */
  STRING(19),
  /** (a stream that it reads, or 0). Gives the program a heap block to own, as strdup does. */
  DUPLICATE(20),
  /**
   * The allocator works on its own state, as when a thread's cache is flushed. It may free blocks
   * of the thread wholesale. No arguments or result.
   */
  ALLOCATOR_WORK(41),
  /** (block). The result is how many of its bytes the program may use from now on. */
  BLOCK_SIZE(42),
  /** ({@link HiddenState}, nonzero if this call leaves it alone). The result may point into it. */
  CHANGES_STATE(43),
  /** ({@link HiddenState}). */
  READS_STATE(44),
  /** (stream): reads, writes or moves a FILE. No result. */
  USES_STREAM(50),
  CLOSES_STREAM(51),
  /** (descriptor). No result. */
  CLOSES_DESCRIPTOR(52),
  /** (cookie). The result is a stream whose functions are {@link #STREAM_CALLBACK}s from now on. */
  OPENS_COOKIE_STREAM(53),
  /** (cookie). No result. */
  STREAM_CALLBACK(54),
  /** (function): registers a handler, as atexit does. No result. */
  DEFERS_TO_EXIT(55),
  /** Runs such handlers. No arguments or result. */
  RUNS_EXIT_HANDLERS(56),
  /** Gives work to libc's own threads or asks for its outcome, as in POSIX AIO. No result. */
  ASYNCHRONOUS_WORK(57),
  /** (object): what came before it precedes what follows a later {@link #HAPPENS_AFTER}. */
  HAPPENS_BEFORE(58),
  HAPPENS_AFTER(59);

  private static final Hook[] BY_CODE = new Hook[64];

  static {
    for (Hook hook : values()) {
      BY_CODE[hook.code] = hook;
    }
  }

  private final int code;

  Hook(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** Whether what happens inside such a call is the callee's own business, not the program's. */
  public boolean isOpaque() {
    return switch (this) {
      case ONCE,
          LOADER,
          DUPLICATE,
          CHANGES_STATE,
          READS_STATE,
          STRING,
          USES_STREAM,
          CLOSES_STREAM,
          CLOSES_DESCRIPTOR,
          OPENS_COOKIE_STREAM,
          STREAM_CALLBACK,
          DEFERS_TO_EXIT,
          RUNS_EXIT_HANDLERS ->
          false;
      default -> true;
    };
  }

  public static Hook ofCode(long code) {
    Hook hook = code >= 0 && code < BY_CODE.length ? BY_CODE[(int) code] : null;
    if (hook == null) {
      throw new TraceException(
          "the trace names an unknown kind of call (" + code + "); record it again");
    }
    return hook;
  }
}
