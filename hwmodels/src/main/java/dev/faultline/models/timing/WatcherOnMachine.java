package dev.faultline.models.timing;

import dev.faultline.models.Host;
import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import java.util.Map;

/**
 * Runs the model of a {@link TimedWatcherType}. What it charges at an event comes after any wait
 * for other threads, and before anything that others wait for.
 */
final class WatcherOnMachine extends Multicore {
  private static final MetricGroup TIME = MetricGroup.table("Execution time");

  private final Watcher watcher;
  private final MachineHandle machine;
  private boolean countsWarmUp;

  WatcherOnMachine(Watcher watcher, MachineHandle machine, Host host) {
    super(machine.design, Fencing.CALLS, machine.hierarchy, host);
    this.watcher = watcher;
    this.machine = machine;
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    int i = from;
    boolean goesOn;
    do {
      int latency = machine.lookUp(core, batch, i);
      watcher.access(thread, batch, i, i + 1);
      goesOn = core.execute(batch, i, latency + machine.takeCharged());
    } while (++i < to && goesOn);
    return i;
  }

  @Override
  protected void coreAdded(int number, Core core) {
    machine.coresInUse = number + 1;
  }

  @Override
  public void endRegion(ModelThread thread) {
    super.endRegion(thread);
    watcher.endRegion(thread);
    pay(thread);
  }

  @Override
  public void threadStarted(ModelThread thread) {
    super.threadStarted(thread);
    watcher.threadStarted(thread);
    pay(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    watcher.threadEnded(thread);
    pay(thread);
    super.threadEnded(thread);
  }

  @Override
  public void fork(ModelThread parent, int child) {
    watcher.fork(parent, child);
    pay(parent);
    super.fork(parent, child);
  }

  @Override
  public void join(ModelThread thread, int child) {
    super.join(thread, child);
    watcher.join(thread, child);
    pay(thread);
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    super.acquire(thread, object);
    watcher.acquire(thread, object);
    pay(thread);
  }

  @Override
  public void release(ModelThread thread, int object) {
    watcher.release(thread, object);
    pay(thread);
    super.release(thread, object);
  }

  @Override
  public void lock(ModelThread thread, int object, long site) {
    super.acquire(thread, object);
    watcher.lock(thread, object, site);
    pay(thread);
  }

  @Override
  public void unlock(ModelThread thread, int object, long site) {
    watcher.unlock(thread, object, site);
    pay(thread);
    super.release(thread, object);
  }

  @Override
  public void fence(ModelThread thread) {
    super.fence(thread);
    watcher.fence(thread);
    pay(thread);
  }

  @Override
  public void systemCall(ModelThread thread) {
    super.systemCall(thread);
    watcher.systemCall(thread);
    pay(thread);
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    super.contextSwitch(out, in);
    watcher.contextSwitch(out, in);
    pay(in);
  }

  @Override
  public void implied(ModelThread thread, Implied kind, long address, long length, long site) {
    watcher.implied(thread, kind, address, length, site);
    pay(thread);
  }

  @Override
  public void reset(int object) {
    super.reset(object);
    watcher.reset(object);
  }

  @Override
  public void forget(long address, long length) {
    watcher.forget(address, length);
  }

  @Override
  public Recollection recollection() {
    return Recollection.EVERYTHING;
  }

  @Override
  public void finish() {
    super.finish();
    watcher.finish();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    if (watcher instanceof WarmsUp counting) {
      counting.restartCounts(cycle, instructions);
    } else {
      countsWarmUp = true;
    }
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    metrics().addCosts(out, NoDetection.among(baselines), TIME);
    hierarchy.measure(out);
    watcher.measure(out);
    if (countsWarmUp) {
      out.caveat("Its own metrics include the warm-up, since it does not implement WarmsUp.");
    }
  }

  private void pay(ModelThread thread) {
    charge(thread, machine.takeCharged());
  }
}
