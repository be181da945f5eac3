package dev.faultline.models.schemes.clean;

import static dev.faultline.models.machine.core.MachineMetrics.cyclesOf;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.core.Residence;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.RecentLines;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;

/**
 * CLEAN ("CLEAN: A Race Detector with Cleaner Semantics", ISCA 2015).
 *
 * <p>Each byte remembers the epoch of its last write, and an access raises when that write does not
 * happen before it. Reads leave no trace, so WAR races pass. Epochs lie in ordinary memory, and the
 * core checks them through its caches while it performs the access.
 *
 * <p>Departures from the paper:
 *
 * <ul>
 *   <li>Accesses to a thread's own stack are checked, though they cost nothing as private ones. A
 *       race on a variable that lives on a stack would otherwise pass.
 *   <li>The runtime's private accesses are not checked, and atomic ones leave no epoch.
 *   <li>Memory that is freed or unmapped loses its epochs, at no cost.
 *   <li>The id of a thread that ended without a join is reused once no other id is left.
 *   <li>An access and its check are one step, so coherence messages need not carry byte positions.
 * </ul>
 */
final class Clean extends Multicore {
  private static final MetricGroup TIME = MetricGroup.table("Figure 9: execution time");

  private final Design design;
  private final TouchedLines touchedLines;

  private final EpochMemory epochs;
  private final Clocks clocks;
  private final RaceCheck raceCheck;

  private long synchronisations;

  Clean(Design design, Host host) {
    this(design, new TouchedLines(design.machine().lineBytes()), host);
  }

  private Clean(Design design, TouchedLines touchedLines, Host host) {
    super(design.core(), Fencing.CALLS, new Hierarchy(design.machine(), touchedLines), host);
    this.design = design;
    this.touchedLines = touchedLines;
    epochs = new EpochMemory(design);
    clocks = new Clocks(design, host.threadCount(), epochs::clear);
    raceCheck = new RaceCheck(design, epochs, clocks, host);
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    CoreCaches caches = core.caches;
    ThreadClock me = clocks.of(thread);

    int i = from;
    boolean goesOn;
    do {
      long address = batch.address[i];
      int bits = batch.bits[i];
      int latency = core.lookUp(batch, i);
      if ((bits & AccessBits.UNCHECKED) == 0) {
        boolean shared = !thread.isOwnStack(address);
        if (shared || design.checksOwnStack()) {
          int check = raceCheck.perform(me, caches, address, bits, batch.site[i], shared);
          latency = Math.max(latency, check);
        }
      }
      goesOn = core.execute(batch, i, latency);
    } while (++i < to && goesOn);
    return i;
  }

  @Override
  public void endRegion(ModelThread thread) {
    super.endRegion(thread);
    if (!clocks.holdsForReset(thread)) {
      synchronisations++;
      charge(thread, thread.endsRegionInPthreads() ? design.syncLatency() : design.atomicLatency());
    }
  }

  @Override
  public void stuck() {
    if (!abandonRecordedOrder()) {
      clocks.allThreadsWait();
    }
  }

  @Override
  public void threadStarted(ModelThread thread) {
    super.threadStarted(thread);
    clocks.start(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    charge(thread, design.syncLatency());
    super.threadEnded(thread);
    clocks.end(thread);
  }

  @Override
  public void fork(ModelThread parent, int child) {
    super.fork(parent, child);
    clocks.fork(parent, child);
  }

  @Override
  public void join(ModelThread thread, int child) {
    super.join(thread, child);
    clocks.join(thread, child);
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    super.acquire(thread, object);
    clocks.acquire(thread, object);
  }

  @Override
  public void release(ModelThread thread, int object) {
    super.release(thread, object);
    clocks.release(thread, object);
  }

  @Override
  public void reset(int object) {
    super.reset(object);
    clocks.forget(object);
  }

  @Override
  public void forget(long address, long length) {
    epochs.forget(address, length);
  }

  @Override
  public void preload(RecentLines lines) {
    RecentLines.Loader cache = hierarchy.reloadShared();
    lines.forEach(
        (line, flags) -> {
          cache.load(line, flags);
          for (int part = 0; part < epochLines((flags & RecentLines.SPLIT) != 0); part++) {
            cache.load(CheckLatency.epochLine(design.layout(), line, part), flags);
          }
        });
  }

  @Override
  public void evict(int core, long line) {
    super.evict(core, line);
    boolean isExpanded = epochs.isExpanded(line << design.machine().lineShift());
    for (int part = 0; part < epochLines(isExpanded); part++) {
      super.evict(core, CheckLatency.epochLine(design.layout(), line, part));
    }
  }

  /** Those of one line of data. */
  private int epochLines(boolean hasSplitWord) {
    boolean hasFour =
        design.layout() == Design.Layout.COMPACT
            ? hasSplitWord
            : design.layout() == Design.Layout.FOUR_BYTES;
    return hasFour ? CheckLatency.QUARTERS : 1;
  }

  @Override
  public Recollection recollection() {
    return Recollection.EVERYTHING;
  }

  @Override
  public Residence residence() {
    return Residence.BESIDE_METADATA;
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    synchronisations = 0;
    super.restartCounts(cycle, instructions);
    touchedLines.restartCounts();
    clocks.restartCounts();
    raceCheck.breakdown().restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = NoDetection.among(baselines);
    metrics().addCosts(out, baseline, TIME);
    raceCheck.breakdown().measureFrequency(out, cyclesOf(baseline));
    raceCheck.breakdown().measure(out, accesses());
    clocks.measure(out, synchronisations, cycles());
    touchedLines.measure(out);
    hierarchy.measure(out);
    NoDetection.copyMissRates(baseline, out);
  }
}
