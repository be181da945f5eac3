package dev.faultline.models.machine.core;

import dev.faultline.trace.event.LoadDependences;

/** When the values of a core's latest accesses are known, for the accesses that depend on them. */
final class LoadTimes {
  private static final int LAST_SLOT = LoadDependences.REACH - 1;

  private final long[] times = new long[LoadDependences.REACH];
  private int newest;
  private long latest;

  /** Takes the next access. A store has time 0. */
  void add(long time) {
    times[++newest & LAST_SLOT] = time;
    latest = Math.max(latest, time);
  }

  /** The first time from {@code earliest} on at which a set of loads all have their values. */
  long ready(long loads, long earliest) {
    long ready = earliest;
    for (long rest = loads; rest != 0 && ready < latest; rest &= rest - 1) {
      ready = Math.max(ready, times[(newest - Long.numberOfTrailingZeros(rest)) & LAST_SLOT]);
    }
    return ready;
  }
}
