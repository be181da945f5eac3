package dev.faultline.models.schemes.arc;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.inorder.ExecutionTime;
import dev.faultline.models.machine.inorder.NoDetection;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.Objects;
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
final class Arc implements Scheme, WarmsUp {
  private final Settings settings;
  private final ArcDesign design;
  private final int lineShift;
  private final int lineBytes;
  private final Hierarchy coherent;
  private final SharedCache shared;
  private final RegionBody body;
  private final RegionCommit commits;
  private final ExecutionTime execution = new ExecutionTime(ArcMetrics.TIME);

  /** By thread: whether its region has had a data access. */
  private final boolean[] inRegion;

  Arc(Settings settings, Host host, SiteLists lists) {
    this.settings = settings;
    design = ArcDesign.of(settings);
    lineShift = design.machine().lineShift();
    lineBytes = design.machine().lineBytes();
    coherent = new Hierarchy(design.machine());
    ArcMessages messages = new ArcMessages(design, coherent.otherTraffic());
    shared = new SharedCache(design, messages, new ByteSets(lists), host);
    body = new RegionBody(design, shared);
    commits = new RegionCommit(design, shared);
    inRegion = new boolean[host.threadCount()];
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    ArcCaches core = coreOf(thread);
    int stall = 0;
    int i = from;
    for (; i < to && stall < ExecutionTime.YIELD_AFTER_STALL; i++) {
      int bits = batch.bits[i];
      int size = AccessBits.size(bits);
      boolean write = AccessBits.isWrite(bits);
      stall +=
          ExecutionTime.stall(
              AccessBits.isData(bits)
                  ? perform(core, batch.address[i], size, write, batch.site[i])
                  : coherent.access(thread.core(), batch.address[i], size, write));
    }
    execution.performed(thread, i - from, stall);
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
    if (inRegion[thread.id()]) {
      inRegion[thread.id()] = false;
      thread.charge(commits.commit(coreOf(thread)));
    }
  }

  // Without coherence only a boundary makes writes visible, so every edge must be one.

  @Override
  public void acquire(ModelThread thread, int object) {
    endRegion(thread);
  }

  @Override
  public void release(ModelThread thread, int object) {
    endRegion(thread);
  }

  @Override
  public void fork(ModelThread parent, int child) {
    endRegion(parent);
  }

  @Override
  public void join(ModelThread thread, int child) {
    endRegion(thread);
  }

  @Override
  public void threadStarted(ModelThread thread) {
    execution.started(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    endRegion(thread);
    shared.published.threadEnded(thread.id());
    execution.ended(thread);
  }

  @Override
  public void forget(long address, long length) {
    shared.versions.forget(address, length);
    shared.published.forget(address, length);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    execution.restartCounts(cycle);
    coherent.restartCounts();
    shared.restartCounts();
    body.restartCounts();
    commits.restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = Objects.requireNonNull(baselines.get(NoDetection.NAME));
    int cores = CommonMachine.cores(settings, shared.cores.size());
    int entryBytes =
        AccessInformationMemory.entryBytes(cores, lineBytes) + ArcMessages.VERSION_BYTES;
    execution.measureAgainst(out, baseline);
    ArcMetrics.measureStorage(out, design, (double) design.aimEntries() * entryBytes / cores);
    ArcMetrics.measureCommits(out, commits, shared);
    ArcMetrics.measureCaches(out, body, shared);
    shared.aim.measure(out);
    NoDetection.copyMissRates(baseline, out);
    coherent.measureTraffic(out, baseline);
    shared.messages.classes().forEach(sent -> out.traffic(sent.against(baseline.trafficClasses())));
    out.traffic(shared.aim.writeBacks(entryBytes).against(baseline.trafficClasses()));
  }

  private ArcCaches coreOf(ModelThread thread) {
    while (shared.cores.size() <= thread.core()) {
      shared.cores.add(new ArcCaches(design));
    }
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
