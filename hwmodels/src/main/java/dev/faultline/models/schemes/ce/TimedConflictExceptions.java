package dev.faultline.models.schemes.ce;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.core.Residence;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.RecentLines;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Conflict exceptions on timed cores. {@link ConflictExceptions} decides the exceptions, with its
 * bits in a cache of the outer private level's shape, and {@link BitCosts} what they cost.
 */
final class TimedConflictExceptions extends Multicore {
  private static final MetricGroup TIME = MetricGroup.table("Execution time");

  private final Machine machine;
  private final int aimEntries;
  private final int lineShift;
  private final ConflictExceptions verdicts;
  private final BitCosts costs;

  TimedConflictExceptions(Settings settings, CoreDesign design, int aimEntries, Host host) {
    this(settings, design, aimEntries, new BitCosts(design.machine(), aimEntries, settings), host);
  }

  private TimedConflictExceptions(
      Settings settings, CoreDesign design, int aimEntries, BitCosts costs, Host host) {
    super(design, Fencing.CALLS, costs.hierarchy, host);
    this.costs = costs;
    machine = design.machine();
    this.aimEntries = aimEntries;
    lineShift = machine.lineShift();
    Level outer = machine.outermostPrivate();
    verdicts =
        ConflictExceptionsType.model(machine.geometry("a private cache", outer), settings, host);
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    int id = thread.id();
    costs.run(thread.core(), id);
    int i = from;
    boolean goesOn;
    do {
      int hits = core.findHits(batch, i, to);
      if (hits > i) {
        goesOn = core.executeHits(batch, i, hits);
        for (; i < hits; i++) {
          costs.noteBits(id, batch.address[i] >>> lineShift, batch.bits[i]);
        }
      } else {
        goesOn = core.execute(batch, i, perform(core.caches, id, batch.address[i], batch.bits[i]));
        i++;
      }
    } while (i < to && goesOn);
    verdicts.access(thread, batch, from, i);
    return i;
  }

  private int perform(CoreCaches caches, int thread, long address, int bits) {
    boolean write = AccessBits.isWrite(bits);
    int reach = ((int) address & (machine.lineBytes() - 1)) + AccessBits.size(bits);
    int latency = 0;
    for (long line = address >>> lineShift; reach > 0; reach -= machine.lineBytes(), line++) {
      latency += caches.accessLine(line, write);
      costs.noteBits(thread, line, bits);
    }
    return latency + costs.takeDelay();
  }

  @Override
  public void endRegion(ModelThread thread) {
    super.endRegion(thread);
    if (verdicts.endsRegion(thread)) {
      verdicts.endRegion(thread);
      charge(thread, costs.endRegion(thread.core(), thread.id()));
    }
  }

  @Override
  public void threadStarted(ModelThread thread) {
    verdicts.threadStarted(thread);
    super.threadStarted(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    verdicts.threadEnded(thread);
    charge(thread, costs.endRegion(thread.core(), thread.id()));
    costs.threadEnded(thread.core(), thread.id());
    super.threadEnded(thread);
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    super.contextSwitch(out, in);
    verdicts.contextSwitch(out, in);
    costs.run(in.core(), in.id());
    charge(in, 0);
  }

  @Override
  public void forget(long address, long length) {
    verdicts.forget(address, length);
    costs.table.forget(address, length);
  }

  @Override
  public void preload(RecentLines lines) {
    RecentLines.Loader cache = hierarchy.reloadShared();
    LongArrayList flagged = new LongArrayList();
    lines.forEach(
        (line, flags) -> {
          if (cache.load(line, flags) && (flags & RecentLines.SPILLED) != 0) {
            flagged.add(line);
          }
        });
    costs.aim.reload(flagged, visitor -> lines.forEachMoved(false, visitor));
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
  public boolean looksUpInMemory() {
    return aimEntries == 0;
  }

  @Override
  public void finish() {
    super.finish();
    verdicts.finish();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    verdicts.restartCounts(cycle, instructions);
    super.restartCounts(cycle, instructions);
    costs.aim.restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = NoDetection.among(baselines);
    metrics().addCosts(out, baseline, TIME);
    out.metric(
        Metric.Role.STORAGE,
        TIME,
        "cache_state_bytes",
        "Added state",
        Quantity.constant(
            ProtocolStatistics.cacheStateBytes(machine.privateLines(), machine.lineBytes())
                + Math.ceil((double) aimEntries * costs.entryBytes() / costs.cores())),
        "bytes/core",
        "Access bits of the private caches, and a core's share of any AIM");
    hierarchy.measure(out);
    costs.aim.measure(out);
    NoDetection.copyMissRates(baseline, out);
    addThePapersTables(out);
  }

  /** Where both models have a metric, the timed one counts. */
  private void addThePapersTables(Measurements out) {
    Set<String> taken = out.metrics().stream().map(Metric::name).collect(Collectors.toSet());
    Measurements untimed = new Measurements();
    verdicts.measure(untimed);
    for (Metric m : untimed.metrics()) {
      if (!taken.contains(m.name())) {
        out.metric(
            m.group(), m.name(), m.label(), untimed.quantity(m.name()), m.unit(), m.meaning());
      }
    }
    untimed.distributions().forEach(out::distribution);
    untimed.caveats().forEach(out::caveat);
  }
}
