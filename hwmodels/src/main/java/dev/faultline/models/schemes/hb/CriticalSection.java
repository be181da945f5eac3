package dev.faultline.models.schemes.hb;

import dev.faultline.models.metadata.clock.VectorClock;

/** What one thread does from taking a lock to giving it up. */
final class CriticalSection {
  final LockHistory lock;

  /** Its place among the lock's sections, from 1. */
  final long number;

  final int thread;

  /** The thread's own time when it began. */
  final long beginning;

  /** What happens before its end. Empty until then. */
  final VectorClock end = new VectorClock();

  long unlockSite;

  /** How often the thread holds the lock, which may be recursive. */
  int depth = 1;

  long lastEpoch() {
    return Epochs.of(thread, end.get(thread));
  }

  CriticalSection(LockHistory lock, long number, int thread, long beginning) {
    this.lock = lock;
    this.number = number;
    this.thread = thread;
    this.beginning = beginning;
  }
}
