package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.trace.event.AccessBatch;
import java.util.Map;

/** Gives a {@link RegionModel} that waits out conflicts the threads that it may block. */
final class WaitingModel implements Scheme, WarmsUp {
  private final RegionModel model;

  WaitingModel(RegionModel model) {
    this.model = model;
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    return model.perform(thread, batch, from, to);
  }

  @Override
  public void endRegion(ModelThread thread) {
    model.endRegion(thread);
  }

  @Override
  public void threadStarted(ModelThread thread) {
    model.threadStarted(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    model.threadEnded(thread);
  }

  @Override
  public void forget(long address, long length) {
    model.forget(address, length);
  }

  @Override
  public void awaiting(ModelThread thread) {
    model.waits.breakCycle(thread);
  }

  @Override
  public void stuck() {
    model.waits.stuck();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    model.restartCounts(cycle, instructions);
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    model.measure(out, baselines.get(NoWaiting.NAME));
  }
}
