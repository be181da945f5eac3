package dev.faultline.models.schemes.hb;

import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.trace.event.AccessBatch;

/** What a race detector remembers of accesses. The clocks are those of {@link HappensBefore}. */
interface AccessHistory {
  /** The thread performs the accesses from {@code from} up to {@code to}. */
  void add(ThreadState thread, AccessBatch batch, int from, int to);

  void imply(ThreadState thread, Implied kind, long address, long length, long site);

  void forget(long address, long length);

  /** The thread's clock is about to change, so its checks that were put off must be made now. */
  default void flush(ThreadState thread) {}

  default void flushAll() {}

  /** Whether some of its implied reads may be none, so that no order may rest on them. */
  default boolean hearsExtraReads() {
    return false;
  }

  default void threadEnded(ThreadState thread) {}

  default void restartCounts() {}

  default void measure(Measurements out) {}
}
