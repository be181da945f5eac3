package dev.faultline.analyzer.order.steps;

import org.jspecify.annotations.Nullable;

/**
 * A synchronisation object, and the recorded order of its uses. An exclusive use follows all
 * earlier ones. A shared use follows only the latest exclusive one.
 */
public final class SyncObject {
  public final int id;

  /** Where it lies, if it is a lock. */
  public long address;

  int lastThread = -1;
  long lastMark;

  /** The visit to the window in which it was last locked, or 0 if that was outside. */
  long lockedInVisit;

  /** The mark of each thread's latest shared use since the last exclusive one. */
  final ThreadMarks sharers = new ThreadMarks();

  /** The same for uses that only keep their place in the order, and acquire nothing. */
  @Nullable ThreadMarks observers;

  /** How many need it besides its maker. */
  int holders;

  /** Whether anyone but its maker has yet to acquire it. */
  public boolean isHeld() {
    return holders > 0;
  }

  SyncObject(int id) {
    this.id = id;
  }
}
