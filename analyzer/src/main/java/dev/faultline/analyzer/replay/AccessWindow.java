package dev.faultline.analyzer.replay;

import static dev.faultline.analyzer.replay.ThreadBatch.END;
import static dev.faultline.analyzer.replay.ThreadBatch.SPAN_WORDS;
import static dev.faultline.analyzer.replay.ThreadBatch.STACK_SITE;
import static dev.faultline.analyzer.replay.ThreadBatch.START_TIME;

import dev.faultline.analyzer.dataflow.LoadTracker;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.LoadDependences;

/**
 * The part of a thread's batch that one lane's model is being offered, unpacked. It is small enough
 * to stay in the host's cache while the other threads have their slices.
 */
final class AccessWindow extends AccessBatch {
  private static final int WINDOWS_PER_BATCH = 16;
  private static final int SMALLEST = 64;

  /** The batch's accesses from start up to end lie here from index 0. */
  int start;

  int end;

  /** The bits that the lane sees. They must not depend on what other lanes need. */
  private final int bitMask;

  private int span;

  AccessWindow(int batchCapacity, boolean hasDependences) {
    super(Math.max(SMALLEST, batchCapacity / WINDOWS_PER_BATCH));
    dependences = hasDependences ? new LoadDependences(address.length) : null;
    bitMask = Drafts.ALL_BITS & ~(hasDependences ? 0 : LoadTracker.BITS);
  }

  /** Goes back to before the first access of a new batch. */
  void rewind() {
    start = 0;
    end = 0;
    span = 0;
  }

  /** Moves on to the accesses after those that it has. */
  void advance(ThreadBatch batch) {
    start = end;
    end = Math.min(batch.count, start + address.length);
    System.arraycopy(batch.addresses, start, address, 0, end - start);
    System.arraycopy(batch.drafts, start, site, 0, end - start);
    long[] spans = batch.spans;
    for (int from = start; from < end; ) {
      int to = (int) Math.min(end, spans[span + END]);
      unpack(from - start, to - start, spans[span + STACK_SITE], spans[span + START_TIME]);
      span += to == spans[span + END] ? SPAN_WORDS : 0;
      from = to;
    }
    if (dependences != null && batch.dependences != null) {
      System.arraycopy(batch.dependences.address, start, dependences.address, 0, end - start);
      System.arraycopy(batch.dependences.data, start, dependences.data, 0, end - start);
      System.arraycopy(batch.dependences.control, start, dependences.control, 0, end - start);
      System.arraycopy(batch.dependences.lostSlots, start, dependences.lostSlots, 0, end - start);
    }
  }

  private void unpack(int from, int to, long stackSite, long startTime) {
    for (int i = from; i < to; i++) {
      long draft = site[i];
      bits[i] = (int) draft & bitMask;
      instructions[i] = startTime + Drafts.time(draft);
      site[i] = stackSite | Drafts.instruction(draft);
    }
  }
}
