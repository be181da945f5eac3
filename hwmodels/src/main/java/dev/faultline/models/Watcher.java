package dev.faultline.models;

import dev.faultline.trace.event.AccessBatch;

/**
 * A model that only watches one replay of one process. It has no means to delay or block a thread,
 * so watchers share a replay. All calls come from one Java thread, in replay order.
 *
 * <p>A synchronisation operation arrives as {@link #endRegion}, then its own accesses (atomic or
 * unchecked) and its {@link #acquire} and {@link #release} edges. Synchronisation objects are small
 * dense numbers.
 */
public interface Watcher {
  /** The thread performs the accesses from {@code from} up to {@code to}. */
  void access(ThreadView thread, AccessBatch batch, int from, int to);

  /** The thread reached a synchronisation operation or its end. The region may be empty. */
  default void endRegion(ThreadView thread) {}

  /** The thread has a core and is about to run for the first time. */
  default void threadStarted(ThreadView thread) {}

  /** Follows the thread's last {@link #endRegion}. Its core may then go to another thread. */
  default void threadEnded(ThreadView thread) {}

  /** What the parent did so far happens before the child, which has not started yet. */
  default void fork(ThreadView parent, int child) {}

  /** The child has ended, and happens before what the thread does next. */
  default void join(ThreadView thread, int child) {}

  /** Every release of the object since its last reset happens before what the thread does next. */
  default void acquire(ThreadView thread, int object) {}

  /** Adds what the thread did so far to the object. Earlier releases stay. */
  default void release(ThreadView thread, int object) {}

  /** An {@link #acquire} that begins a critical section. A read lock is a plain acquire. */
  default void lock(ThreadView thread, int object, long site) {
    acquire(thread, object);
  }

  /** A {@link #release} that ends a critical section, which may be another thread's. */
  default void unlock(ThreadView thread, int object, long site) {
    release(thread, object);
  }

  /** The object forgets its releases. Its number may go to another object. */
  default void reset(int object) {}

  /** A fence instruction. It orders the thread's own accesses and does not end its region. */
  default void fence(ThreadView thread) {}

  /** The thread enters the kernel. This alone does not end its region. */
  default void systemCall(ThreadView thread) {}

  /**
   * Memory begins a new life, so no earlier access to it conflicts with a later one. The range may
   * span gigabytes that were never touched.
   */
  default void forget(long address, long length) {}

  /**
   * A call implies an access. No hardware sees it, and its range may be as long as a heap block.
   */
  default void implied(ThreadView thread, Implied kind, long address, long length, long site) {}

  /** Threads outnumber cores, and a live thread gives up its core to another. */
  default void contextSwitch(ThreadView out, ThreadView in) {}

  /** Replay is over, perhaps early. Threads that the trace cut off ended after all others had. */
  default void finish() {}

  /**
   * Gives the results, after {@link #finish}. The analyzer adds the metrics {@code exceptions} and
   * {@code exception_sites} itself.
   */
  void measure(Measurements out);
}
