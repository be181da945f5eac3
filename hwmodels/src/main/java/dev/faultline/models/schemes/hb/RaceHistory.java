package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.Footprint;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/** Gives the accesses to suspect words to FastTrack's shadow memory, which names their races. */
final class RaceHistory implements AccessHistory {
  private static final int UNUSUAL = AccessBits.ATOMIC | AccessBits.UNCHECKED | AccessBits.MIXED;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);

  private final Footprint.Pool footprints = new Footprint.Pool(ThreadState.WORDS);
  private final @Nullable ThreadState[] threads;
  private final ShadowMemory memory;
  private final ImpliedAccesses impliedAccesses;

  private long accesses;
  private long unchecked;
  private long novel;

  RaceHistory(Host host, SiteLists lists, SuspectWords suspects) {
    threads = new ThreadState[host.threadCount()];
    memory = new ShadowMemory(host, lists, threads, suspects);
    impliedAccesses = new ImpliedAccesses(memory);
  }

  @Override
  public void add(ThreadState state, AccessBatch batch, int from, int to) {
    admit(state);
    accesses += to - from;
    for (int i = skipSettled(state, batch, from, to);
        i < to;
        i = skipSettled(state, batch, i + 1, to)) {
      long address = batch.address[i];
      int bits = batch.bits[i];
      if ((bits & AccessBits.UNCHECKED) != 0) {
        unchecked++;
      } else {
        novel += memory.access(state, address, bits, batch.site[i]) ? 1 : 0;
      }
    }
    memory.collectIfCrowded();
  }

  @Override
  public void imply(ThreadState thread, Implied kind, long address, long length, long site) {
    admit(thread);
    impliedAccesses.perform(thread, kind, address, length, site);
    memory.collectIfCrowded();
  }

  @Override
  public void forget(long address, long length) {
    memory.forget(address, length);
  }

  @Override
  public void threadEnded(ThreadState thread) {
    if (threads[thread.id] != null) {
      footprints.giveBack(thread.footprint);
      threads[thread.id] = null;
    }
  }

  @Override
  public void restartCounts() {
    accesses = 0;
    unchecked = 0;
    novel = 0;
  }

  @Override
  public void measure(Measurements out) {
    if (memory.crowded.hasPassedOver) {
      out.caveat(
          "Hundreds of places race on one word, so a thread's repeated accesses there are not counted.");
    }
    long checkable = accesses - unchecked;
    out.metric(
        HappensBefore.GROUP,
        "checked_accesses",
        "Accesses",
        (double) checkable,
        "accesses",
        "Data and atomic accesses");
    out.metric(
        HappensBefore.GROUP,
        "same_epoch",
        "Same epoch",
        Measurements.percent((double) (checkable - novel), (double) checkable),
        "%",
        "Accesses that repeat one of their own epoch, and so as a rule need no check");
  }

  private void admit(ThreadState thread) {
    if (threads[thread.id] == null) {
      threads[thread.id] = thread;
      thread.footprint = footprints.take();
    }
  }

  /** Gives the index of the first access that the same-epoch rule does not cover. */
  private static int skipSettled(ThreadState state, AccessBatch batch, int from, int to) {
    long[] addresses = batch.address;
    int[] allBits = batch.bits;
    for (int i = from; i < to; i++) {
      long address = addresses[i];
      int bits = allBits[i];
      if ((bits & AccessBits.ONLY_ORDERS) != 0) {
        continue;
      }
      int offset = (int) address & (ThreadState.LINE_BYTES - 1);
      // The flags of an unusual access make it look too long for any line.
      int size = bits & (AccessBits.SIZE_MASK | UNUSUAL);
      long[] sheet =
          state.footprint.peek(address >>> ThreadState.LINE_SHIFT, bits >>> WRITE_SHIFT & 1);
      if (offset + size > ThreadState.LINE_BYTES
          || (ByteMasks.of(offset, size) & ~state.settled(sheet, address)) != 0) {
        return i;
      }
    }
    return to;
  }
}
