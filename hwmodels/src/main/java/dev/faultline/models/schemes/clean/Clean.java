package dev.faultline.models.schemes.clean;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.inorder.ExecutionTime;
import dev.faultline.models.machine.inorder.NoDetection;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.Objects;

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
final class Clean implements Scheme, WarmsUp {
  private final Design design;
  private final TouchedLines touchedLines;
  private final Hierarchy hierarchy;
  private final EpochMemory epochs;
  private final Clocks clocks;
  private final RaceCheck raceCheck;
  private final ExecutionTime execution =
      new ExecutionTime(MetricGroup.table("Figure 9: execution time"));
  private long synchronisations;

  Clean(Design design, Host host) {
    this.design = design;
    touchedLines = new TouchedLines(design.machine().lineBytes());
    hierarchy = new Hierarchy(design.machine(), touchedLines);
    epochs = new EpochMemory(design);
    clocks = new Clocks(design, host.threadCount(), epochs::clear);
    raceCheck = new RaceCheck(design, epochs, clocks, host);
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    CoreCaches caches = hierarchy.core(thread.core());
    ThreadClock me = clocks.of(thread);
    int stall = 0;
    int i = from;
    for (; i < to && stall < ExecutionTime.YIELD_AFTER_STALL; i++) {
      long address = batch.address[i];
      int bits = batch.bits[i];
      int latency = caches.access(address, AccessBits.size(bits), AccessBits.isWrite(bits));
      if ((bits & AccessBits.UNCHECKED) == 0) {
        boolean shared = !thread.isOwnStack(address);
        if (shared || design.checksOwnStack()) {
          int check = raceCheck.perform(me, caches, address, bits, batch.site[i], shared);
          latency = Math.max(latency, check);
        }
      }
      stall += ExecutionTime.stall(latency);
    }
    execution.performed(thread, i - from, stall);
    return i;
  }

  @Override
  public void endRegion(ModelThread thread) {
    if (!clocks.holdsForReset(thread)) {
      synchronisations++;
      thread.charge(design.syncLatency());
    }
  }

  @Override
  public void stuck() {
    clocks.allThreadsWait();
  }

  @Override
  public void threadStarted(ModelThread thread) {
    execution.started(thread);
    clocks.start(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    execution.ended(thread);
    clocks.end(thread);
  }

  @Override
  public void fork(ModelThread parent, int child) {
    clocks.fork(parent, child);
  }

  @Override
  public void join(ModelThread thread, int child) {
    clocks.join(thread, child);
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    clocks.acquire(thread, object);
  }

  @Override
  public void release(ModelThread thread, int object) {
    clocks.release(thread, object);
  }

  @Override
  public void reset(int object) {
    clocks.forget(object);
  }

  @Override
  public void forget(long address, long length) {
    epochs.forget(address, length);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    synchronisations = 0;
    execution.restartCounts(cycle);
    hierarchy.restartCounts();
    touchedLines.restartCounts();
    clocks.restartCounts();
    raceCheck.breakdown().restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = Objects.requireNonNull(baselines.get(CleanType.BASELINE));
    execution.measureAgainst(out, baseline);
    raceCheck.breakdown().measureFrequency(out, baseline.value(ExecutionTime.CYCLES));
    raceCheck.breakdown().measure(out, execution.accesses());
    clocks.measure(out, synchronisations, execution.cycles());
    touchedLines.measure(out);
    hierarchy.measure(out);
    NoDetection.copyMissRates(baseline, out);
    hierarchy.measureTraffic(out, baseline);
  }
}
