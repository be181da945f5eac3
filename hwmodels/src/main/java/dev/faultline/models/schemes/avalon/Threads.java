package dev.faultline.models.schemes.avalon;

import dev.faultline.models.ThreadView;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives each live thread a slot. There are as many slots as threads were ever live at once. */
final class Threads {
  private final @Nullable RegionThread[] byId;
  private final List<RegionThread> slots = new ArrayList<>();
  private final Deque<RegionThread> vacant = new ArrayDeque<>();
  private int started;
  private long start;
  private long lastEnd;

  Threads(int threadCount) {
    byId = new RegionThread[threadCount];
  }

  /** The state of a thread, which counts as started from the first call. */
  RegionThread of(ThreadView thread) {
    RegionThread state = byId[thread.id()];
    return state != null ? state : start(thread);
  }

  /** Null unless the thread is live. */
  @Nullable RegionThread find(ThreadView thread) {
    return byId[thread.id()];
  }

  void end(ThreadView thread) {
    vacant.push(of(thread));
    byId[thread.id()] = null;
    lastEnd = Math.max(lastEnd, thread.clock());
  }

  /** Every slot, by number. A vacant one has an empty region and waits for nothing. */
  List<RegionThread> slots() {
    return slots;
  }

  /** When the last thread ends, or has got to. */
  long cycles() {
    return slots.stream()
            .mapToLong(slot -> slot.thread.clock())
            .reduce(Math.max(start, lastEnd), Math::max)
        - start;
  }

  int started() {
    return started;
  }

  void restartCounts(long cycle) {
    start = cycle;
  }

  private RegionThread start(ThreadView thread) {
    RegionThread state = vacant.poll();
    if (state == null) {
      state = new RegionThread(slots.size(), thread);
      slots.add(state);
    }
    state.thread = thread;
    byId[thread.id()] = state;
    started++;
    return state;
  }
}
