package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.AccessLog;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.core.PerformOrder;
import dev.faultline.models.machine.core.Pipeline;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Vulcan, from "Vulcan: Hardware Support for Detecting Sequential Consistency Violations
 * Dynamically" (MICRO 2012).
 *
 * <p>Each core queues the accesses that could still be part of a cycle. Bus transactions carry
 * sequence numbers, so both ends learn of each dependence between such accesses, and one that
 * closes a cycle with an opposite one raises.
 *
 * <p>Departures from the paper:
 *
 * <ul>
 *   <li>Every core always knows the others' performed points.
 *   <li>A line keeps its V-states until their room is needed, unless the discard is set to eager.
 *       They are lost when the core takes another thread.
 *   <li>The filter's counts do not saturate.
 *   <li>A synchronisation call is a full fence. The runtime's private accesses form no dependence,
 *       and none ends at a stale load.
 *   <li>An entry that a full SCVQ drops stays in the filter, so that the violations it would have
 *       found can be counted.
 *   <li>A Metadata bus access is known only once the other cores have caught up, so it takes its
 *       bus cycles a fixed time late.
 * </ul>
 */
public final class Vulcan extends Multicore {
  /** Late enough that the cores have booked little of the bus for that time. */
  private static final long METADATA_DELAY = Core.ticks(4096);

  private final VulcanDesign design;
  private final Settings settings;
  private final MetadataMessages messages;
  private final @Nullable Consumer<Access> observer;
  private final VulcanCounts counts = new VulcanCounts();
  private final Violations violations;
  private final Detector detector;
  private final @Nullable ExactCycles exact;
  private final PerformOrder order;
  private final List<AccessLog> logs = new ArrayList<>();
  private final List<Core> cores = new ArrayList<>();

  /** The latest access of each core, if they are in order. */
  private final List<Access> latest = new ArrayList<>();

  /** When the latest Metadata bus access got the bus, less the delay. */
  private long metadataGranted;

  /** The observer sees every access as it performs, before Vulcan does. */
  public Vulcan(Settings settings, Host host, @Nullable Consumer<Access> observer) {
    this(VulcanDesign.of(settings), settings, host, observer);
  }

  private Vulcan(
      VulcanDesign design, Settings settings, Host host, @Nullable Consumer<Access> observer) {
    super(design.core(), Fencing.CALLS, new Hierarchy(design.core().machine()), host);
    this.design = design;
    this.settings = settings;
    messages = new MetadataMessages(hierarchy);
    this.observer = observer;
    violations = new Violations(host, design.core().model());
    detector = new Detector(design, counts, violations);
    exact = design.exactCycles() ? new ExactCycles(violations) : null;
    order = new PerformOrder(design.core().model(), new Performer());
  }

  @Override
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    if (!(core instanceof Pipeline pipeline)) {
      return runInOrder(thread, core, batch, from, to);
    }
    AccessLog log = logs.get(thread.core());
    int id = thread.id();
    int i = from;
    boolean goesOn;
    do {
      goesOn = pipeline.execute(batch, i, lookUp(pipeline, batch, i));
      log.add(pipeline, id, batch, i);
    } while (++i < to && goesOn);
    return i;
  }

  /** Each access performs as it executes, so none needs a log or has to wait for the horizon. */
  private int runInOrder(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    Access access = latest.get(thread.core());
    int id = thread.id();
    int i = from;
    boolean goesOn;
    do {
      int hits = observer == null ? core.findHits(batch, i, to) : i;
      int silent = detector.performSilently(access, id, batch, i, hits);
      if (silent > i) {
        goesOn = core.executeHits(batch, i, silent);
        i = silent;
      } else {
        int latency = lookUp(core, batch, i);
        access.advance(id, batch, i, hierarchy.requests());
        if (observer != null) {
          observer.accept(access);
        }
        if (detector.performAlone(access)) {
          messages.sendAlone();
        }
        goesOn = core.execute(batch, i++, latency);
      }
    } while (i < to && goesOn);
    return i;
  }

  private int lookUp(Core core, AccessBatch batch, int i) {
    int latency = core.lookUp(batch, i);
    if (hierarchy.requests().arePending()) {
      messages.piggyback();
    }
    return latency;
  }

  @Override
  protected void coreAdded(int number, Core core) {
    AccessLog log = order.addCore();
    logs.add(log);
    cores.add(core);
    latest.add(new Access());
    latest.get(number).core = number;
    messages.connect(CommonMachine.cores(settings, cores.size()));
    detector.addCore(log);
    if (exact != null) {
      exact.addCore(log);
    }
  }

  @Override
  protected long settle(long tick) {
    return order.performBefore(Core.cycles(tick));
  }

  @Override
  public void forget(long address, long length) {
    if (length > 0) {
      catchUp();
      order.forget(address, length);
      if (exact != null) {
        exact.forget(address, length);
      }
    }
  }

  @Override
  public void preloadGrants(ModelThread thread, long line, long readable, long writable) {
    detector.preload(thread.core(), thread.id(), line, readable, writable);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    super.restartCounts(cycle, instructions);
    counts.restartCounts();
    violations.restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    Measurements baseline = NoDetection.among(baselines);
    if (design.core().isInOrder()) {
      out.caveat(
          "In-order cores never violate sequential consistency, so Vulcan shows only its costs. Its paper's machine, or one with a larger rob, can raise.");
    }
    VulcanCounts.measureViolations(out, violations, design.exactCycles());
    String meaning = "More cycles than the same machine without Vulcan";
    metrics().addSlowdown(out, baseline, VulcanCounts.OVERHEAD, "Time overhead", meaning);
    Quantity busy = hierarchy.requests().load(cycles());
    out.metric(
        VulcanCounts.OVERHEAD, "bus_load", "Bus load", busy, "%", "Time that the bus is in use");
    metrics().addAgainst(out, baseline);
    VulcanCounts.measureBus(out, hierarchy, messages);
    counts.measureQueue(out);
    VulcanCounts.measureStorage(out, design, coreCount());
  }

  private final class Performer implements PerformOrder.Performer {
    @Override
    public void performed(Access access) {
      detector.performed(access);
    }

    @Override
    public void perform(Access access) {
      if (observer != null) {
        observer.accept(access);
      }
      if (detector.perform(access)) {
        sendMetadata(access);
      }
      if (exact != null) {
        exact.perform(access);
      }
    }
  }

  /** Occupies the bus with a request and a reply. The core waits only if they queue behind it. */
  private void sendMetadata(Access access) {
    messages.sendAlone();
    Core core = cores.get(access.core);
    long wanted = Math.max(Core.ticks(access.performCycle), metadataGranted);
    metadataGranted = wanted + core.send(wanted + METADATA_DELAY);
    core.stallUntil(metadataGranted);
  }
}
