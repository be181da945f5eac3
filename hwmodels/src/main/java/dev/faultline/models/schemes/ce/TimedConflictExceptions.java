package dev.faultline.models.schemes.ce;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.inorder.ExecutionTime;
import dev.faultline.models.machine.inorder.NoDetection;
import dev.faultline.models.metadata.region.RegionPage;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Conflict exceptions on in-order cores. {@link ConflictExceptions} decides the exceptions, with
 * its bits in a cache of the outer private level's shape, and {@link BitCosts} what they cost.
 */
final class TimedConflictExceptions implements Scheme, WarmsUp {
  private static final MetricGroup TIME = MetricGroup.table("Execution time");

  private final Settings settings;
  private final Machine machine;
  private final int aimEntries;
  private final int lineShift;
  private final ConflictExceptions verdicts;
  private final BitCosts costs;
  private final ExecutionTime execution = new ExecutionTime(TIME);

  TimedConflictExceptions(Settings settings, Machine machine, int aimEntries, Host host) {
    this.settings = settings;
    this.machine = machine;
    this.aimEntries = aimEntries;
    lineShift = machine.lineShift();
    Level outer = Objects.requireNonNullElse(machine.l2(), machine.l1());
    verdicts =
        ConflictExceptionsType.model(machine.geometry("a private cache", outer), settings, host);
    costs = new BitCosts(machine, aimEntries);
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    costs.run(thread.core(), thread.id());
    CoreCaches caches = costs.hierarchy.core(thread.core());
    int stall = 0;
    int i = from;
    for (; i < to && stall < ExecutionTime.YIELD_AFTER_STALL; i++) {
      stall += ExecutionTime.stall(perform(caches, thread.id(), batch.address[i], batch.bits[i]));
    }
    verdicts.access(thread, batch, from, i);
    execution.performed(thread, i - from, stall);
    return i;
  }

  private int perform(CoreCaches caches, int thread, long address, int bits) {
    boolean write = AccessBits.isWrite(bits);
    int reach = ((int) address & (machine.lineBytes() - 1)) + AccessBits.size(bits);
    int latency = 0;
    for (long line = address >>> lineShift; reach > 0; reach -= machine.lineBytes(), line++) {
      latency += caches.accessLine(line, write);
      if (AccessBits.isData(bits)) {
        LinesWithBits page = costs.table.get(thread, line);
        long bit = RegionPage.bit(line);
        page.cached |= bit;
        page.read |= write ? 0 : bit;
        page.written |= write ? bit : 0;
      }
    }
    return latency + costs.takeDelay();
  }

  @Override
  public void endRegion(ModelThread thread) {
    if (verdicts.endsRegion(thread)) {
      verdicts.endRegion(thread);
      thread.charge(costs.endRegion(thread.core(), thread.id(), cores()));
    }
  }

  @Override
  public void threadStarted(ModelThread thread) {
    verdicts.threadStarted(thread);
    execution.started(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    verdicts.threadEnded(thread);
    thread.charge(costs.endRegion(thread.core(), thread.id(), cores()));
    costs.threadEnded(thread.core(), thread.id());
    execution.ended(thread);
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    verdicts.contextSwitch(out, in);
    costs.run(in.core(), in.id());
  }

  @Override
  public void forget(long address, long length) {
    verdicts.forget(address, length);
    costs.table.forget(address, length);
  }

  @Override
  public void finish() {
    verdicts.finish();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    verdicts.restartCounts(cycle, instructions);
    execution.restartCounts(cycle);
    costs.hierarchy.restartCounts();
    costs.aim.restartCounts();
    costs.messages().forEach(sent -> sent.restartCounts());
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = Objects.requireNonNull(baselines.get(NoDetection.NAME));
    int entryBytes = AccessInformationMemory.entryBytes(cores(), machine.lineBytes());
    execution.measureAgainst(out, baseline);
    out.metric(
        Metric.Role.STORAGE,
        TIME,
        "cache_state_bytes",
        "Added state",
        ProtocolStatistics.cacheStateBytes(machine.privateLines(), machine.lineBytes())
            + Math.ceil((double) aimEntries * entryBytes / cores()),
        "bytes/core",
        "Access bits of the private caches, and a core's share of any AIM");
    costs.hierarchy.measure(out);
    costs.aim.measure(out);
    NoDetection.copyMissRates(baseline, out);
    costs.hierarchy.measureTraffic(out, baseline);
    costs.messages().forEach(sent -> out.traffic(sent.against(baseline.trafficClasses())));
    if (aimEntries > 0) {
      out.traffic(costs.aim.writeBacks(entryBytes).against(baseline.trafficClasses()));
    }
    addThePapersTables(out);
  }

  /** Where both models have a metric, the timed one counts. */
  private void addThePapersTables(Measurements out) {
    Set<String> taken = out.metrics().stream().map(Metric::name).collect(Collectors.toSet());
    Measurements untimed = new Measurements();
    verdicts.measure(untimed);
    for (Metric m : untimed.metrics()) {
      if (!taken.contains(m.name())) {
        out.metric(m.group(), m.name(), m.label(), m.value(), m.unit(), m.meaning());
      }
    }
    untimed.distributions().forEach(out::distribution);
    untimed.caveats().forEach(out::caveat);
  }

  private int cores() {
    return CommonMachine.cores(settings, costs.coresInUse());
  }
}
