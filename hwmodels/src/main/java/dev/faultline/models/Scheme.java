package dev.faultline.models;

import dev.faultline.trace.event.AccessBatch;
import java.util.Map;

/**
 * A model that steers one replay of one process: it may charge latency to threads and block them.
 * It always has the replay to itself. The events are those of a {@link Watcher}, which describes
 * them.
 */
public interface Scheme {
  /**
   * Performs the accesses from {@code from} up to {@code to}, and returns the index of the first
   * one not performed. It may stop short: to yield after some progress, or after {@link
   * ModelThread#block}. The rest is then offered again.
   */
  int access(ModelThread thread, AccessBatch batch, int from, int to);

  /** If the scheme blocks the thread here, the call is repeated once it is woken. */
  default void endRegion(ModelThread thread) {}

  default void threadStarted(ModelThread thread) {}

  default void threadEnded(ModelThread thread) {}

  default void fork(ModelThread parent, int child) {}

  default void join(ModelThread thread, int child) {}

  default void acquire(ModelThread thread, int object) {}

  default void release(ModelThread thread, int object) {}

  default void lock(ModelThread thread, int object, long site) {
    acquire(thread, object);
  }

  default void unlock(ModelThread thread, int object, long site) {
    release(thread, object);
  }

  default void reset(int object) {}

  default void fence(ModelThread thread) {}

  default void systemCall(ModelThread thread) {}

  default void forget(long address, long length) {}

  default void implied(ModelThread thread, Implied kind, long address, long length, long site) {}

  default void contextSwitch(ModelThread out, ModelThread in) {}

  /** The thread starts to wait for the recorded synchronisation of {@link ModelThread#awaited}. */
  default void awaiting(ModelThread thread) {}

  /** No thread can run. A scheme that blocks threads must wake at least one. */
  default void stuck() {}

  default void finish() {}

  /**
   * Gives the results, after {@link #finish}.
   *
   * @param baselines the results of {@link SchemeType#baselines}, by name
   */
  void measure(Measurements out, Map<String, Measurements> baselines);
}
