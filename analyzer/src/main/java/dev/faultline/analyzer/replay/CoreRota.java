package dev.faultline.analyzer.replay;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.concurrent.Semaphore;

/**
 * Shares the host's cores among the lanes, in shifts. The hindmost lane goes next, and none gets
 * far ahead of it, so that a batch is kept only for a short time. Places are counted in batches.
 */
final class CoreRota {
  private static final long LEFT = Long.MAX_VALUE;
  private static final int NO_CORE = -1;
  private static final int SHIFT_ACCESSES = 1 << 17;
  private static final int SHIFTS_OF_LEAD = 3;

  /** A lane's state is in its last core's cache, so it moves only when it is this far behind. */
  private static final int SHIFTS_TO_MOVE = 2;

  /** The batches of a shift. */
  final int shift;

  private final long[] places;
  private final int[] lastCores;
  private final boolean[] running;
  private final Semaphore[] calls;
  private final ArrayDeque<Integer> freeCores = new ArrayDeque<>();

  CoreRota(int lanes, int cores, int batchCapacity) {
    shift = SHIFT_ACCESSES / batchCapacity;
    places = new long[lanes];
    lastCores = new int[lanes];
    running = new boolean[lanes];
    calls = new Semaphore[lanes];
    Arrays.fill(lastCores, NO_CORE);
    Arrays.setAll(calls, lane -> new Semaphore(0));
    while (freeCores.size() < Math.min(lanes, cores)) {
      freeCores.add(freeCores.size());
    }
    fillCores();
  }

  /** How many batches the foremost lane may have taken beyond the hindmost. */
  int maxLead() {
    return (SHIFTS_OF_LEAD + 1) * shift;
  }

  void awaitShift(int lane) {
    calls[lane].acquireUninterruptibly();
  }

  void leave(int lane) {
    endShift(lane, LEFT);
  }

  /** Gives up the lane's core, which it may get straight back. */
  synchronized void endShift(int lane, long place) {
    places[lane] = place;
    if (running[lane]) {
      running[lane] = false;
      freeCores.push(lastCores[lane]);
    }
    fillCores();
  }

  private void fillCores() {
    while (!freeCores.isEmpty() && callOneTo(freeCores.element())) {
      freeCores.pop();
    }
  }

  private boolean callOneTo(int core) {
    long hindmost = LEFT;
    for (long place : places) {
      hindmost = Math.min(hindmost, place);
    }
    int next = -1;
    for (int lane = 0; lane < places.length; lane++) {
      if (!running[lane]
          && places[lane] != LEFT
          && places[lane] - hindmost <= (long) SHIFTS_OF_LEAD * shift
          && (next < 0 || rank(lane, core) < rank(next, core))) {
        next = lane;
      }
    }
    if (next >= 0) {
      running[next] = true;
      lastCores[next] = core;
      calls[next].release();
    }
    return next >= 0;
  }

  private long rank(int lane, int core) {
    boolean moves = lastCores[lane] != core && lastCores[lane] != NO_CORE;
    return places[lane] + (moves ? (long) SHIFTS_TO_MOVE * shift : 0);
  }
}
