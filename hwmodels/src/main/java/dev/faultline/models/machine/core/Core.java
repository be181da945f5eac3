package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Requests;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;

/**
 * The timing of one core, which takes accesses in program order. Times are in ticks, an eighth of a
 * cycle, unless a name says cycles.
 */
public abstract sealed class Core permits InOrderCore, Pipeline {
  public static final int TICKS_PER_CYCLE = 8;
  static final int TICK_SHIFT = 3;

  public final CoreCaches caches;
  final Requests requests;

  /** The time that an instruction takes to dispatch. */
  final long slotTicks;

  /** When the latest instruction would dispatch and retire on a core that never stalls. */
  long ideal;

  long dispatchLag;

  // The latest access.
  long issued;
  long completed;

  Core(CoreDesign design, CoreCaches caches, Requests requests) {
    this.caches = caches;
    this.requests = requests;
    slotTicks = TICKS_PER_CYCLE / design.issueWidth();
  }

  public static long ticks(long cycles) {
    return cycles << TICK_SHIFT;
  }

  public static long cycles(long ticks) {
    return ticks >> TICK_SHIFT;
  }

  /** When the latest instruction is dispatched. No later access issues before this. */
  public final long now() {
    return ideal + dispatchLag;
  }

  /** When the latest instruction, and so every earlier one, has retired. */
  public abstract long retired();

  /** When the latest access has its address, and goes to the cache or the store queue. */
  public final long issued() {
    return issued;
  }

  /** When the latest access has its value, or has left the store buffer. */
  public final long completed() {
    return completed;
  }

  /** Dispatches everything up to an instruction. */
  public abstract void reach(long instruction);

  /** Takes an access of a batch through the caches, and gives its latency in cycles. */
  public final int lookUp(AccessBatch batch, int i) {
    int bits = batch.bits[i];
    return caches.access(batch.address[i], AccessBits.size(bits), AccessBits.isWrite(bits));
  }

  /**
   * Dispatches everything up to an access of a batch, executes it, and sends its messages.
   *
   * @param latency the cycles that it takes if no message queues
   * @return false if the thread should let others run before its next access
   */
  public abstract boolean execute(AccessBatch batch, int i, int latency);

  /**
   * The end of a run of accesses that hit in the L1, and of which only the last may end the slice.
   * It is {@code from} if the first must go through {@link #lookUp}.
   */
  public int findHits(AccessBatch batch, int from, int to) {
    return caches.findHits(batch, from, to);
  }

  /** Looks up and executes a part of the run that was last found, and answers as for its last. */
  public abstract boolean executeHits(AccessBatch batch, int from, int to);

  /** Executes the hits up to {@code hitsEnd}, or else the one access that is none. */
  public final boolean executeNext(AccessBatch batch, int i, int hitsEnd) {
    return hitsEnd > i ? executeHits(batch, i, hitsEnd) : execute(batch, i, lookUp(batch, i));
  }

  /** Holds dispatch until every access so far is complete, as a fence does. */
  public void drain() {
    stallUntil(drained());
  }

  /** Holds dispatch until a time, and gives the ticks that this loses. */
  public final long stallUntil(long tick) {
    long lost = Math.max(0, tick - now());
    dispatchLag += lost;
    return lost;
  }

  /** Dispatches an instruction that the trace does not have. */
  public final void insertInstruction() {
    dispatchLag += slotTicks;
  }

  /** Sends the messages in hand at a time, and gives the ticks that they queue. */
  public final long send(long tick) {
    return ticks(requests.send(cycles(tick)));
  }

  /** When every access so far is complete. */
  abstract long drained();

  /** Holds the next atomic access until a time, and as little else as the core allows. */
  abstract void holdNextUntil(long tick);

  /** Replay offers a new run of accesses. */
  void beginSlice() {}

  /** Misses a random number of fetch cycles, if the core has random stalls. */
  void stallFetch() {}

  /** Drains, and carries on with another thread at one of its instructions. */
  void switchTo(long instruction, long stallSeed) {
    drain();
    long start = now();
    ideal = instruction * slotTicks;
    dispatchLag = start - ideal;
  }
}
