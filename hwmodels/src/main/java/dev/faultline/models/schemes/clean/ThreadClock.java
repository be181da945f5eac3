package dev.faultline.models.schemes.clean;

import dev.faultline.models.metadata.clock.VectorClock;

/** What CLEAN keeps for a thread. */
final class ThreadClock {
  /** Its number in the trace. */
  final int thread;

  /** Indexed by thread id. It starts as the parent's, and outlives the thread for its join. */
  final VectorClock vector = new VectorClock();

  /** The id in its epochs, from when it starts. */
  int id;

  /** The on-chip register: its id and the main element of its vector clock. */
  int epoch;

  boolean live;

  ThreadClock(int thread) {
    this.thread = thread;
  }

  int mainElement() {
    return (int) vector.get(id);
  }
}
