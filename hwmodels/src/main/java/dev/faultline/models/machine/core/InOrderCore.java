package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Requests;
import dev.faultline.trace.event.AccessBatch;

/** A core that takes a cycle for each instruction, and waits for each access. */
final class InOrderCore extends Core {
  /**
   * Replay sizes a slice as if every access hit. A thread that has stalled this long hands back the
   * rest, or a run of misses would take it far ahead of the others.
   */
  private static final long YIELD_AFTER_STALL = ticks(64);

  private long yieldsAtLag;

  InOrderCore(CoreDesign design, CoreCaches caches, Requests requests) {
    super(design, caches, requests);
  }

  @Override
  public long retired() {
    return now();
  }

  @Override
  public void reach(long instruction) {
    ideal = ticks(instruction);
  }

  @Override
  public boolean execute(AccessBatch batch, int i, int latency) {
    reach(batch.instructions[i]);
    long start = now();
    // The first cycle of an access is its instruction's own.
    long stall = ticks(latency - 1L) + (requests.arePending() ? send(start) : 0);
    issued = start;
    completed = start + stall;
    dispatchLag += stall;
    return dispatchLag < yieldsAtLag;
  }

  @Override
  long drained() {
    return now();
  }

  @Override
  void holdNextUntil(long tick) {
    stallUntil(tick);
  }

  @Override
  void beginSlice() {
    yieldsAtLag = dispatchLag + YIELD_AFTER_STALL;
  }
}
