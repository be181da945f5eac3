package dev.faultline.models.schemes.avalon;

import dev.faultline.models.ModelThread;
import dev.faultline.models.ThreadView;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A live thread's state. When the thread ends, a later one takes over the slot and continues its
 * clock, so no epoch of the old thread can pass for one of the new.
 */
final class RegionThread {
  static final long NOT_WAITING = Long.MIN_VALUE;

  /** The thread part of an epoch. */
  final int slot;

  final ClaimTable claims = new ClaimTable();
  final WaitMap waitMap = new WaitMap();

  /** The blocked threads whose {@link #awaits} names this one. */
  final List<RegionThread> waiters = new ArrayList<>();

  /** The conflict of the access that the thread is at. */
  final Conflict conflict;

  ThreadView thread;

  /** Odd while a region executes, and even while it waits at its boundary (Algorithm 4). */
  long clock = 1;

  /** The conflict that blocks the thread. */
  @Nullable Conflict awaits;

  /** When the access or boundary that it is at was first held back, in cycles. */
  long waitingSince = NOT_WAITING;

  /** Its wait was broken off, so the access that it is at goes ahead in spite of conflicts. */
  boolean excused;

  /** The clock of its latest region with an exception. */
  long raisedIn;

  /** The read-map or read-log entries that its region has added. */
  long readEntries;

  RegionThread(int slot, ThreadView thread) {
    this.slot = slot;
    this.thread = thread;
    conflict = new Conflict(this);
  }

  /** Its handle under a {@link WaitingModel}. The other schemes never wait, and have none. */
  ModelThread steered() {
    return (ModelThread) thread;
  }

  boolean isExecuting() {
    return (clock & 1) != 0;
  }

  /** The clock in the epoch of the open region, whether it executes or waits at its boundary. */
  long regionClock() {
    return (clock - 1) | 1;
  }
}
