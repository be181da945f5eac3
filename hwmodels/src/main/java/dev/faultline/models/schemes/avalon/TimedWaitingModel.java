package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.trace.event.AccessBatch;
import java.util.Map;

/**
 * A {@link RegionModel} that waits out conflicts, on the shared machine. Only the program's own
 * accesses go through the caches, and not those of the instrumentation.
 */
final class TimedWaitingModel extends Multicore {
  private final RegionModel model;

  TimedWaitingModel(RegionModel model, CoreDesign design, Host host) {
    super(design, Fencing.CALLS, new Hierarchy(design.machine()), host);
    this.model = model;
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    RegionThread self = model.threads.of(thread);
    boolean waited = self.waitingSince != RegionThread.NOT_WAITING;
    int i = from;
    boolean goesOn;
    do {
      int hits = core.findHits(batch, i, to);
      int end = Math.max(hits, i + 1);
      int allowed = model.perform(thread, batch, i, end);
      goesOn = allowed > i && core.executeNext(batch, i, Math.min(hits, allowed));
      i = allowed;
      if (allowed < end) {
        // The thread's clock does not yet show the misses of this slice.
        core.reach(batch.instructions[i]);
        self.waitingSince = waited && i == from ? self.waitingSince : Core.cycles(core.now());
        break;
      }
    } while (i < to && goesOn);
    return i;
  }

  @Override
  public void endRegion(ModelThread thread) {
    super.endRegion(thread);
    model.endRegion(thread);
  }

  @Override
  public void threadStarted(ModelThread thread) {
    super.threadStarted(thread);
    model.threadStarted(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    super.threadEnded(thread);
    model.threadEnded(thread);
  }

  @Override
  public void forget(long address, long length) {
    model.forget(address, length);
  }

  @Override
  public Recollection recollection() {
    return Recollection.OPEN_REGIONS;
  }

  @Override
  public void awaiting(ModelThread thread) {
    model.waits.breakCycle(thread);
  }

  @Override
  public void stuck() {
    if (!abandonRecordedOrder()) {
      model.waits.stuck();
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    model.restartCounts(cycle, instructions);
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    model.measureUntimed(out);
    metrics().addCosts(out, NoDetection.among(baselines), AvalonStatistics.TIME);
    hierarchy.measure(out);
  }
}
