package dev.faultline.models;

import org.jspecify.annotations.Nullable;

/** A replayed thread, and a {@link Scheme}'s handle on its progress. */
public interface ModelThread extends ThreadView {
  /** Moves its clock. A core that issues several instructions a cycle charges negative cycles. */
  void charge(long cycles);

  /** Stops the running thread until {@link #wake}. */
  void block();

  /** Lets a blocked thread run again, no earlier than the present. */
  void wake();

  /** The thread whose recorded synchronisation it now waits for, if any. */
  @Nullable ModelThread awaited();

  /** Whether it waits to take a lock in the recorded order, which another run need not repeat. */
  boolean awaitsLockTurn();

  /** A thread that now holds the lock that it waits for; null when the lock is free. */
  @Nullable ModelThread awaitedLockHolder();
}
