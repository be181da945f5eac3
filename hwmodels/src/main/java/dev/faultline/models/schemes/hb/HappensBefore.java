package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.filter.AccessTotals;
import dev.faultline.models.filter.FilterNeeds;
import dev.faultline.models.filter.Filterable;
import dev.faultline.models.filter.FilteredBatch;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.models.metadata.shadow.Footprint;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A precise happens-before race detector, byte by byte. Threads and synchronisation objects have
 * vector clocks, and a byte has the epoch of its last write and those of its reads.
 *
 * <p>From "FastTrack: Efficient and Precise Dynamic Race Detection", PLDI 2009. It departs in what
 * follows a race, where it names more sites than FastTrack does:
 *
 * <ul>
 *   <li>The same-epoch rule does not apply to bytes that have raced.
 *   <li>A write keeps the reads and writes that it races with, so every racing access is found.
 *   <li>Reads stay after a write, as they do in a plain vector clock.
 *   <li>An atomic access is checked against data accesses. Its own history is kept apart.
 * </ul>
 */
class HappensBefore implements Filterable, WarmsUp {
  private static final MetricGroup GROUP = MetricGroup.table("FastTrack");
  private static final int UNUSUAL = AccessBits.ATOMIC | AccessBits.UNCHECKED | AccessBits.MIXED;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);

  private final Footprint.Pool footprints = new Footprint.Pool(ThreadState.WORDS);
  private final ShadowMemory memory;
  private final ImpliedAccesses impliedAccesses;
  private final @Nullable ThreadState[] threads;

  /** A thread's clock from its fork to its join. */
  private final @Nullable VectorClock[] threadClocks;

  private @Nullable VectorClock[] objectClocks = new VectorClock[64];

  private long accesses;
  private long unchecked;
  private long novel;
  private long acquires;
  private long releases;

  /** The counts, when a filter has taken them. */
  private @Nullable AccessTotals filtered;

  HappensBefore(Host host, SiteLists lists) {
    threads = new ThreadState[host.threadCount()];
    threadClocks = new VectorClock[host.threadCount()];
    memory = new ShadowMemory(host, lists, threads);
    impliedAccesses = new ImpliedAccesses(memory);
  }

  /** A race is a kind of contention, so the other lines matter only to the counts. */
  @Override
  public Optional<FilterNeeds> needs() {
    return Optional.of(new FilterNeeds(null, false, true));
  }

  @Override
  public void expectFiltered(AccessTotals totals) {
    filtered = totals;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    if (filtered == null) {
      check(state(thread), batch, from, to);
    } else {
      for (int i = from; i < to; i++) {
        if ((batch.bits[i] & FilteredBatch.CONTENDED) != 0) {
          check(state(thread), batch, i, i + 1);
        }
      }
    }
    memory.collectIfCrowded();
  }

  @Override
  public void threadEnded(ThreadView thread) {
    ThreadState state = state(thread);
    state.release();
    footprints.giveBack(state.footprint);
    threads[thread.id()] = null;
  }

  @Override
  public void fork(ThreadView parent, int child) {
    threadClock(child).join(state(parent).release());
  }

  @Override
  public void join(ThreadView thread, int child) {
    state(thread).learn(threadClock(child));
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    state(thread).learn(acquired(object));
  }

  @Override
  public void release(ThreadView thread, int object) {
    releases++;
    objectClock(object).join(state(thread).release());
  }

  @Override
  public void reset(int object) {
    objectClock(object).clear();
  }

  @Override
  public void forget(long address, long length) {
    memory.forget(address, length);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    accesses = 0;
    unchecked = 0;
    novel = 0;
    acquires = 0;
    releases = 0;
  }

  @Override
  public void implied(ThreadView thread, Implied kind, long address, long length, long site) {
    impliedAccesses.perform(state(thread), kind, address, length, site);
    memory.collectIfCrowded();
  }

  @Override
  public void measure(Measurements out) {
    AccessTotals totals =
        filtered != null
            ? filtered
            : new AccessTotals(accesses, unchecked, accesses - unchecked - novel);
    long checkable = totals.accesses() - totals.unchecked();
    out.metric(
        GROUP,
        "checked_accesses",
        "Accesses",
        (double) checkable,
        "accesses",
        "Data and atomic accesses");
    out.metric(
        GROUP,
        "same_epoch",
        "Same epoch",
        Measurements.percent((double) totals.repeats(), (double) checkable),
        "%",
        "Accesses that repeat one of their own epoch, and so as a rule need no check");
    out.metric(
        GROUP,
        "acquires",
        "Acquires",
        (double) acquires,
        "operations",
        "Clocks taken from synchronisation objects");
    out.metric(
        GROUP,
        "releases",
        "Releases",
        (double) releases,
        "operations",
        "Clocks given to synchronisation objects");
  }

  /** A thread's {@link ThreadState#known}, given its clock at its start. */
  VectorClock predecessorsOf(VectorClock atStart) {
    return atStart;
  }

  final boolean isFiltered() {
    return filtered != null;
  }

  /** Counts an acquire, and gives the object's clock. */
  final VectorClock acquired(int object) {
    acquires++;
    return objectClock(object);
  }

  private void check(ThreadState state, AccessBatch batch, int from, int to) {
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
  }

  /** Gives the index of the first access that the same-epoch rule does not cover. */
  private static int skipSettled(ThreadState state, AccessBatch batch, int from, int to) {
    long[] addresses = batch.address;
    int[] allBits = batch.bits;
    for (int i = from; i < to; i++) {
      long address = addresses[i];
      int bits = allBits[i];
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

  final ThreadState state(ThreadView thread) {
    ThreadState state = threads[thread.id()];
    if (state == null) {
      VectorClock clock = threadClock(thread.id());
      state = new ThreadState(thread.id(), clock, predecessorsOf(clock), footprints.take());
      threads[thread.id()] = state;
    }
    return state;
  }

  private VectorClock threadClock(int thread) {
    return clockIn(threadClocks, thread);
  }

  final VectorClock objectClock(int object) {
    if (object >= objectClocks.length) {
      objectClocks = Arrays.copyOf(objectClocks, 2 * object);
    }
    return clockIn(objectClocks, object);
  }

  private static VectorClock clockIn(@Nullable VectorClock[] clocks, int index) {
    VectorClock clock = clocks[index];
    if (clock == null) {
      clock = new VectorClock();
      clocks[index] = clock;
    }
    return clock;
  }
}
