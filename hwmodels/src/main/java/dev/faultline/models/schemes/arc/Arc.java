package dev.faultline.models.schemes.arc;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.core.Residence;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.RecentLines;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.function.IntConsumer;

/**
 * ARC, from "Rethinking Support for Region Conflict Exceptions", IPDPS 2019, with all its
 * optimisations. Where this model departs from its authors' simulator:
 *
 * <ul>
 *   <li>A trace has no values, so any write that another thread has published is a change.
 *   <li>Synchronisation and the runtime's own accesses go through plain coherent caches.
 *   <li>A core also self-invalidates when a region begins, since it may have waited for a lock.
 *   <li>A line that an active region has written stays in the signature of a core that uses it.
 *   <li>A core never recalls a line from itself.
 * </ul>
 */
final class Arc extends Multicore {

  private final ArcDesign design;
  private final int lineShift;
  private final int lineBytes;

  private final SharedCache shared;
  private final RegionBody body;
  private final RegionCommit commits;

  /** By thread: whether its region has had a data access. */
  private final boolean[] inRegion;

  Arc(Settings settings, Host host, SiteLists lists) {
    this(ArcDesign.of(settings), settings, host, lists);
  }

  private Arc(ArcDesign design, Settings settings, Host host, SiteLists lists) {
    super(design.core(), Fencing.CALLS, new Hierarchy(design.machine()), host);
    this.design = design;
    lineShift = design.machine().lineShift();
    lineBytes = design.machine().lineBytes();
    shared = new SharedCache(design, hierarchy, new ByteSets(lists), host, settings);
    body = new RegionBody(design, shared);
    commits = new RegionCommit(design, shared);
    inRegion = new boolean[host.threadCount()];
  }

  @Override
  protected void coreAdded(int number, Core core) {
    shared.cores.add(new ArcCaches(design));
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    ArcCaches caches = coreOf(thread);
    int i = from;
    boolean goesOn;
    do {
      int bits = batch.bits[i];
      int latency =
          AccessBits.isData(bits)
              ? perform(
                  caches,
                  batch.address[i],
                  AccessBits.size(bits),
                  AccessBits.isWrite(bits),
                  batch.site[i])
              : core.lookUp(batch, i);
      goesOn = core.execute(batch, i, latency);
    } while (++i < to && goesOn);
    if (shared.sets.lists.isCrowded()) {
      shared.sets.lists.collect(this::forEachSet);
    }
    return i;
  }

  private int perform(ArcCaches core, long address, int size, boolean write, long site) {
    if (!inRegion[core.thread]) {
      inRegion[core.thread] = true;
      commits.begin(core);
    }
    int latency = 0;
    for (int done = 0; done < size; ) {
      int offset = (int) (address + done) & (lineBytes - 1);
      int length = Math.min(size - done, lineBytes - offset);
      latency +=
          body.access(
              core, (address + done) >>> lineShift, ByteMasks.of(offset, length), write, site);
      done += length;
    }
    return latency;
  }

  @Override
  public void endRegion(ModelThread thread) {
    super.endRegion(thread);
    commit(thread);
  }

  private void commit(ModelThread thread) {
    if (inRegion[thread.id()]) {
      inRegion[thread.id()] = false;
      charge(thread, commits.commit(coreOf(thread)));
    }
  }

  // Without coherence only a boundary makes writes visible, so every edge must be one.

  @Override
  public void acquire(ModelThread thread, int object) {
    commit(thread);
    super.acquire(thread, object);
  }

  @Override
  public void release(ModelThread thread, int object) {
    commit(thread);
    super.release(thread, object);
  }

  @Override
  public void fork(ModelThread parent, int child) {
    commit(parent);
    super.fork(parent, child);
  }

  @Override
  public void join(ModelThread thread, int child) {
    commit(thread);
    super.join(thread, child);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    commit(thread);
    shared.published.threadEnded(thread.id());
    super.threadEnded(thread);
  }

  @Override
  public void forget(long address, long length) {
    shared.versions.forget(address, length);
    shared.published.forget(address, length);
  }

  @Override
  public void preload(RecentLines lines) {
    shared.preload(lines);
  }

  @Override
  public Recollection recollection() {
    return Recollection.OPEN_REGIONS;
  }

  @Override
  public Residence residence() {
    return Residence.UNTIL_SWITCH;
  }

  @Override
  public void evict(int core, long line) {
    super.evict(core, line);
    Copy copy = shared.cores.get(core).find(line);
    if (copy != null) {
      shared.evict(copy);
    }
  }

  @Override
  public void preloadDoubt(ModelThread thread, long line, boolean isDoubtful) {
    Copy copy = shared.cores.get(thread.core()).find(line);
    if (copy != null && !copy.inUse) {
      copy.doubtful = isDoubtful || !shared.versions.isCurrent(copy);
      // Between regions, the signature holds only the prologue's writes. Later ones need a new one.
      if (copy.caches.used.isEmpty()) {
        copy.caches.closeSignature();
      }
      copy.nextSignature = copy.caches.signature.current();
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    shared.restartCounts();
    body.restartCounts();
    commits.restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = NoDetection.among(baselines);
    metrics().addCosts(out, baseline, ArcMetrics.TIME);
    ArcMetrics.measureStorage(
        out, design, (double) design.aimEntries() * shared.entryBytes() / shared.coreCount());
    ArcMetrics.measureCommits(out, commits, shared);
    ArcMetrics.measureCaches(out, body, shared);
    shared.aim.measure(out);
    NoDetection.copyMissRates(baseline, out);
  }

  private ArcCaches coreOf(ModelThread thread) {

    ArcCaches core = shared.cores.get(thread.core());
    if (core.thread != thread.id()) {
      commits.vacate(core);
      core.thread = thread.id();
    }
    return core;
  }

  private void forEachSet(IntConsumer action) {
    shared.published.forEach(bits -> bits.forEachSet(action));
    for (ArcCaches core : shared.cores) {
      core.forEach(
          copy -> {
            action.accept(copy.reads);
            action.accept(copy.writes);
            action.accept(copy.changes);
          });
    }
  }
}
