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

  private final long hitStall;
  private long yieldsAtLag;

  InOrderCore(CoreDesign design, CoreCaches caches, Requests requests) {
    super(design, caches, requests);
    hitStall = stallOf(design.machine().l1().latency());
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
    long stall = stallOf(latency) + (requests.arePending() ? send(start) : 0);
    issued = start;
    completed = start + stall;
    dispatchLag += stall;
    return dispatchLag < yieldsAtLag;
  }

  @Override
  public int findHits(AccessBatch batch, int from, int to) {
    if (requests.arePending()) {
      return from;
    }
    long untilYield = yieldsAtLag - dispatchLag;
    int end = to;
    if (hitStall * (to - from) > untilYield) {
      end = from + (int) ((untilYield + hitStall - 1) / Math.max(1, hitStall));
    }
    return super.findHits(batch, from, end);
  }

  @Override
  public boolean executeHits(AccessBatch batch, int from, int to) {
    dispatchLag += hitStall * (to - 1 - from);
    return execute(batch, to - 1, caches.accessHits(from, to));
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

  /** The first cycle of an access is its instruction's own. */
  private static long stallOf(int latency) {
    return ticks(latency - 1L);
  }
}
