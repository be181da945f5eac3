package dev.faultline.models.schemes.drfx;

import static dev.faultline.models.machine.core.MachineMetrics.cyclesOf;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.MachineMetrics;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * DRFx, from "Efficient Processor Support for DRFx, a Memory Model with Exceptions" (ASPLOS 2011).
 *
 * <p>Fences cut each thread into small, bounded regions. When a region's accesses are complete, its
 * core broadcasts their signatures, and the others compare them with the regions that they have in
 * flight. A run without a conflict is region serializable, and so sequentially consistent.
 *
 * <p>Departures from the paper:
 *
 * <ul>
 *   <li>Soft fences go at the back edges that the thread takes and after every {@code bound}
 *       accesses, where the paper's compiler counts the longest static path.
 *   <li>A region also ends when its thread makes no access for a while, which stands for the fences
 *       that section 3.6 puts in long computations and at context switches.
 *   <li>The accesses of one synchronisation operation share a region.
 *   <li>A NACK is known only once the other cores have caught up. Its time is then charged to a
 *       core that waited for that region, and it does not keep the region in flight for longer.
 *   <li>A region's bounds are its first and last accesses, as the binary has no fences to name.
 *   <li>Every context switch waits for the region buffer to empty.
 * </ul>
 */
public final class Drfx extends Multicore {
  private static final MetricGroup TIME =
      new MetricGroup("Figure 4: time against DRF0", MetricGroup.Layout.BARS);

  /** Sees each access in its thread's program order. */
  public interface RecordingObserver {
    /**
     * The access takes effect at some tick from {@code issued} to {@code completed}.
     *
     * @param startsRegion whether it is the first of its region
     */
    void executed(
        int thread, boolean startsRegion, long address, int bits, long issued, long completed);
  }

  private final DrfxDesign design;
  private final @Nullable RecordingObserver observer;
  private final Network network;
  private final List<RegionBuffer> cores = new ArrayList<>();
  private final DrfxCounts counts;
  private final ConflictChecker checker;
  private long nextSerial = 1;

  public Drfx(Settings settings, Host host, @Nullable RecordingObserver observer) {
    this(DrfxDesign.of(settings), settings, host, observer);
  }

  private Drfx(
      DrfxDesign design, Settings settings, Host host, @Nullable RecordingObserver observer) {
    super(design.core(), design.fencing(), new Hierarchy(design.core().machine()), host);
    this.design = design;
    this.observer = observer;
    network = new Network(hierarchy, settings);
    counts = new DrfxCounts(design);
    checker = new ConflictChecker(design, host, network, counts, cores);
  }

  @Override
  protected int run(ModelThread thread, Core timing, AccessBatch batch, int from, int to) {
    RegionBuffer core = cores.get(thread.core());
    core.closeIfIdle(timing.now());
    int id = thread.id();
    int synchronising = design.synchronisingBits();
    int i = from;
    boolean goesOn;
    do {
      long address = batch.address[i];
      int bits = batch.bits[i] | ((batch.bits[i] & synchronising) == 0 ? 0 : AccessBits.ATOMIC);
      BufferedRegion region = core.regionFor(id, batch.instructions[i], bits);
      goesOn = timing.execute(batch, i, timing.lookUp(batch, i));
      long issued = timing.issued();
      region.add(address, bits, batch.site[i], issued, timing.completed(), nextSerial++);
      if (observer != null) {
        observer.executed(id, region.size == 1, address, bits, issued, timing.completed());
      }
    } while (++i < to && goesOn);
    return i;
  }

  @Override
  protected void coreAdded(int core, Core timing) {
    cores.add(new RegionBuffer(design, timing, network, counts));
    network.connect(cores.size());
  }

  @Override
  protected void hardFence(int core, Core timing) {
    cores.get(core).hardFence();
  }

  @Override
  protected long settle(long tick) {
    for (int n = 0; n < cores.size(); n++) {
      cores.get(n).closeIfIdle(tick);
    }
    for (int n = 0; n < cores.size(); n++) {
      RegionBuffer core = cores.get(n);
      for (int i = 0; i < core.count(); i++) {
        BufferedRegion region = core.region(i);
        if (!region.checked && region.checkArrives < tick) {
          checker.check(core, region);
        }
      }
    }
    long held = 0;
    for (int n = 0; n < cores.size(); n++) {
      RegionBuffer core = cores.get(n);
      core.dropBefore(tick);
      for (int i = 0; i < core.count(); i++) {
        held += core.region(i).size;
      }
    }
    return held;
  }

  @Override
  public void systemCall(ModelThread thread) {
    super.systemCall(thread);
    checker.checkEarly(cores.get(thread.core()), nextSerial);
  }

  @Override
  public void forget(long address, long length) {
    catchUp();
    for (int n = 0; n < cores.size() && length > 0; n++) {
      RegionBuffer core = cores.get(n);
      for (int i = 0; i < core.count(); i++) {
        core.region(i).forget(address, length);
      }
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    counts.restartCounts();
    cores.forEach(core -> core.softFences = 0);
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements drf0 = NoDetection.among(baselines);
    Measurements tso = Objects.requireNonNull(baselines.get(DrfxType.TSO));
    metrics().addSlowdown(out, drf0, TIME, "DRFx", "More cycles than the DRF0 machine");
    Measurements soft = baselines.get(DrfxType.SOFT_FENCES);
    long mostFences = cores.stream().mapToLong(core -> core.softFences).max().orElse(0);
    out.metric(
        TIME,
        "soft_fence_slowdown",
        "DRF0 + soft fences",
        MachineMetrics.slowdown(
            soft == null ? cyclesOf(drf0) + (double) mostFences : cyclesOf(soft), drf0),
        "%",
        "More cycles of the DRF0 machine when it runs each soft fence as a no-op");
    String meaning = "More cycles of a TSO machine, with no added fences, than the DRF0 machine";
    out.metric(
        TIME, "tso_slowdown", "TSO", MachineMetrics.slowdown(cyclesOf(tso), drf0), "%", meaning);
    metrics().addAgainst(out, drf0);
    counts.measure(out, (double) cycles() * coreCount());
  }
}
