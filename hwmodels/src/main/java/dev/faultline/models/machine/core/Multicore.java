package dev.faultline.models.machine.core;

import com.carrotsearch.hppc.IntLongHashMap;
import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.RecentLines;
import dev.faultline.models.settings.SettingException;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Cores, in order or out of order, on a timed hierarchy. On its own it is a baseline, and every
 * timed scheme extends it. One that overrides an event must pass it on.
 *
 * <p>Replay offers one thread a slice at a time, so the cores run a little ahead of each other. The
 * horizon is the time that every running core has reached. Nothing new can happen before it, so a
 * scheme looks for conflicts there, in {@link #settle}, and sees them in the order of modelled
 * time.
 *
 * <p>A thread that waits for another's atomic or steering access would not stand still in hardware:
 * only its own access would be late. So it resumes a little in the past, with that access held, and
 * the horizon stays back by as much.
 */
public class Multicore implements Scheme, WarmsUp {
  /**
   * Out-of-order cores see each other's requests, so an access costs more as their number grows.
   */
  public static final int MAX_CORES = 1024;

  /** What the description of a scheme says whose paper has in-order cores. */
  public static final String IN_ORDER =
      "Cores are in order and wait for each access, unless a shared machine has others.";

  /** The limits of the out-of-order core, for a scheme's description. */
  public static final String LIMITS =
      "On out-of-order cores, the time of arithmetic and of mispredicted branches is sampled on a 4-wide core whose accesses all hit.";

  private static final int SETTLE_EVERY = 256;
  private static final int SETTLE_EVERY_PER_CORE = 16;

  /** Beyond this many rounds of unsettled accesses, the cores that lag are moved forward. */
  private static final int MAX_BACKLOG_ROUNDS = 64;

  private static final long SEED_MIXER = 0x9e3779b97f4a7c15L;

  protected final Host host;
  protected final Hierarchy hierarchy;

  private final CoreDesign design;
  private final Fencing fencing;
  private final long runAheadTicks;

  /** Null if the cores are in order. */
  private final @Nullable SharedOrder sharedOrder;

  private final List<OccupiedCore> cores = new ArrayList<>();

  // Time follows each happens-before edge here, so nothing in flight passes a release under any
  // schedule.
  private final IntLongHashMap releasedAt = new IntLongHashMap();
  private final IntLongHashMap forkedOrEndedAt = new IntLongHashMap();

  private final IntObjectHashMap<ModelThread> live = new IntObjectHashMap<>();
  private @Nullable RaceGate gate;
  private long horizon;
  private int sinceSettled;
  private long instructions;
  private long accesses;
  private long start;

  /** Makes a machine whose cores appear as threads first use them. */
  protected Multicore(CoreDesign design, Fencing fencing, Hierarchy hierarchy, Host host) {
    this.design = design;
    this.fencing = fencing;
    this.hierarchy = hierarchy;
    this.host = host;
    runAheadTicks = Core.ticks(design.stallCycles());
    sharedOrder = design.isInOrder() ? null : new SharedOrder();
  }

  /** Whether replay must work out the dependences, and call {@link #follow}. */
  public final boolean needsDependences() {
    return reorders() || fencing == Fencing.CALLS_ATOMICS_AND_VOLATILES;
  }

  /** Keeps the recorded order of these races. Call it before the replay starts. */
  public final void follow(RecordedRaces races) {
    gate = design.isInOrder() || races.words().isEmpty() ? null : new RaceGate(races);
  }

  public final boolean reorders() {
    return !design.isInOrder();
  }

  public final Machine machine() {
    return hierarchy.machine();
  }

  /** Says that {@link #preload} will come, so the shared cache need not be followed until then. */
  public final void expectPreload() {
    hierarchy.bypassShared();
  }

  /** Makes the shared cache hold these lines and no others, at no cost, to prepare a sample. */
  public void preload(RecentLines lines) {
    RecentLines.Loader cache = hierarchy.reloadShared();
    lines.forEach(cache::load);
  }

  /** Leaves some cycles of a sample uncounted, which the whole run would not take. */
  public final void discount(long cycles) {
    start += cycles;
  }

  public Recollection recollection() {
    return Recollection.NOTHING;
  }

  public Residence residence() {
    return Residence.PLAIN;
  }

  /** Whether each miss of a line that has been spilled waits for memory. */
  public boolean looksUpInMemory() {
    return false;
  }

  /** Takes a line out of a core's caches, to prepare a sample. */
  public void evict(int core, long line) {
    hierarchy.core(core).evict(line);
  }

  /**
   * Prepares a sample with the bytes of a cached line that a thread has been granted: all that a
   * fetch asked for, and since then, or since it got its core, those that it has used.
   */
  public void preloadGrants(ModelThread thread, long line, long readable, long writable) {}

  /** Prepares a sample with whether others have published much since a cached line was used. */
  public void preloadDoubt(ModelThread thread, long line, boolean isDoubtful) {}

  /**
   * Executes accesses, and gives the index of the first that it left. It takes at least one, unless
   * it blocks the thread.
   */
  protected int run(ModelThread thread, Core core, AccessBatch batch, int from, int to) {
    int i = from;
    boolean goesOn;
    do {
      int hits = core.findHits(batch, i, to);
      goesOn = core.executeNext(batch, i, hits);
      i = Math.max(hits, i + 1);
    } while (i < to && goesOn);
    return i;
  }

  /** Holds the thread for some cycles, and for as long as the messages in hand queue. */
  protected final void charge(ModelThread thread, long cycles) {
    if (cycles > 0 || hierarchy.requests().arePending()) {
      OccupiedCore core = enter(thread);
      long now = core.timing.now();
      core.timing.stallUntil(now + core.timing.send(now) + Core.ticks(cycles));
      core.leave(thread, thread.instructions());
    }
  }

  /**
   * Lets a thread go that waits to keep the recorded order of a race, and tells whether there was
   * one. A scheme that blocks threads tries this first when all are stuck.
   */
  protected final boolean abandonRecordedOrder() {
    return gate != null && gate.giveWay();
  }

  protected final long accesses() {
    return accesses;
  }

  /** Called for each new core, in the order of their numbers. */
  protected void coreAdded(int number, Core core) {}

  /** Completes everything that the core has in flight. */
  protected void hardFence(int number, Core core) {
    core.drain();
  }

  /** Deals with all that happens before a tick, and gives the number of accesses still held. */
  protected long settle(long tick) {
    return 0;
  }

  protected final int coreCount() {
    return cores.size();
  }

  /** Moves the horizon as far as the running cores allow, and settles up to it. */
  protected final long catchUp() {
    long earliest = Long.MAX_VALUE;
    for (int n = 0; n < cores.size(); n++) {
      OccupiedCore core = cores.get(n);
      if (core.thread != null && core.thread.awaited() == null && !core.leftBehind) {
        earliest = Math.min(earliest, core.timing.now());
      }
    }
    horizon = earliest == Long.MAX_VALUE ? horizon : Math.max(horizon, earliest - runAheadTicks);
    sinceSettled = 0;
    return settle(horizon);
  }

  @Override
  public final int access(ModelThread thread, AccessBatch batch, int from, int to) {
    if (from == to) {
      return to;
    }
    int admitted = gate == null ? to : gate.admit(thread, batch, from, to);
    OccupiedCore core = resume(thread);
    if (admitted == from) {
      core.leftBehind = true;
      core.leave(thread, thread.instructions());
      return from;
    }
    if ((batch.bits[from] & SharedOrder.ORDERED) != 0
        && (batch.bits[from] & fencing.accessBits()) == 0) {
      core.runAhead(batch.bits[from]);
    }
    payDebts(thread.core(), core);
    core.timing.beginSlice();
    int next = run(thread, core.timing, batch, from, admitted);
    accesses += next - from;
    sinceSettled += next - from;
    int round = SETTLE_EVERY + SETTLE_EVERY_PER_CORE * cores.size();
    if (sinceSettled >= round && catchUp() > (long) round * MAX_BACKLOG_ROUNDS) {
      forceHorizon(core.timing.now());
    }
    core.leave(thread, batch.instructions[Math.max(from, next - 1)]);
    if (gate != null) {
      gate.executed(thread, next - from);
    }
    return next;
  }

  @Override
  public void endRegion(ModelThread thread) {
    if (fencing.fencesAtomics()) {
      drain(thread);
    } else {
      waitUntil(thread, 0);
      cores.get(thread.core()).fenceDue = fencing == Fencing.CALLS;
    }
  }

  @Override
  public void fence(ModelThread thread) {
    drain(thread);
  }

  private void drain(ModelThread thread) {
    OccupiedCore core = enter(thread);
    hardFence(thread.core(), core.timing);
    core.leave(thread, thread.instructions());
  }

  @Override
  public void systemCall(ModelThread thread) {
    drain(thread);
  }

  @Override
  public void threadStarted(ModelThread thread) {
    live.put(thread.id(), thread);
    OccupiedCore core = enter(thread);
    core.timing.stallUntil(forkedOrEndedAt.remove(thread.id()));
    core.timing.stallFetch();
    core.leave(thread, thread.instructions());
  }

  @Override
  public void threadEnded(ModelThread thread) {
    drain(thread);
    OccupiedCore core = cores.get(thread.core());
    forkedOrEndedAt.put(thread.id(), core.timing.now());
    instructions += thread.instructions();
    live.remove(thread.id());
    core.thread = null;
  }

  @Override
  public void fork(ModelThread parent, int child) {
    forkedOrEndedAt.put(child, waitUntil(parent, 0));
  }

  @Override
  public void join(ModelThread thread, int child) {
    waitUntil(thread, forkedOrEndedAt.get(child));
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    OccupiedCore core = resume(thread);
    core.acquiredAt = Math.max(core.acquiredAt, releasedAt.get(object));
    if (fencing.fencesAtomics()) {
      payDebts(thread.core(), core);
    }
    core.leave(thread, thread.instructions());
  }

  @Override
  public void release(ModelThread thread, int object) {
    if (fencing.fencesAtomics()) {
      drain(thread);
    } else {
      waitUntil(thread, 0);
    }
    long drained = cores.get(thread.core()).timing.drained();
    releasedAt.put(object, Math.max(drained, releasedAt.get(object)));
  }

  @Override
  public void reset(int object) {
    releasedAt.remove(object);
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    drain(out);
  }

  @Override
  public void finish() {
    for (var thread : live.values()) {
      instructions += thread.value.instructions();
    }
    for (int n = 0; n < cores.size(); n++) {
      OccupiedCore core = cores.get(n);
      if (core.thread != null) {

        core.timing.reach(core.thread.instructions());
        core.timing.stallUntil(horizon);
        hardFence(n, core.timing);
      }
    }
    settle(Long.MAX_VALUE);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    catchUp();
    start = cycle;
    accesses = 0;
    this.instructions -= instructions;
    hierarchy.restartCounts();
  }

  /** Adds the time and the caches' metrics, and the protocol's traffic against itself. */
  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    metrics().addAgainst(out, null);
  }

  /** What it has counted, once it has finished. */
  protected final MachineMetrics metrics() {
    return new MachineMetrics(hierarchy, cycles(), instructions, accesses, cores.size());
  }

  /** The time at which the last core ends. */
  protected final long cycles() {
    long end = cores.stream().mapToLong(core -> core.timing.now()).max().orElse(0);
    return Math.max(0, Core.cycles(end) - start);
  }

  /** Bounds the backlog when a thread stands still without waiting for another. */
  private void forceHorizon(long tick) {
    horizon = Math.max(horizon, tick);
    for (int n = 0; n < cores.size(); n++) {
      cores.get(n).leftBehind = cores.get(n).timing.now() < horizon;
    }
    settle(horizon);
  }

  /** Holds the thread until a tick, and gives its time after that. */
  private long waitUntil(ModelThread thread, long tick) {
    OccupiedCore core = enter(thread);
    core.timing.stallUntil(tick);
    core.leave(thread, thread.instructions());
    return core.timing.now();
  }

  /** Brings the thread's core up to the thread's present. */
  private OccupiedCore enter(ModelThread thread) {
    OccupiedCore core = resume(thread);
    payDebts(thread.core(), core);
    return core;
  }

  private void payDebts(int number, OccupiedCore core) {
    if (core.fenceDue) {
      core.fenceDue = false;
      hardFence(number, core.timing);
    }
    core.timing.stallUntil(Math.max(core.resumesAt, core.acquiredAt));
  }

  /** Brings the core as near to the thread's present as it must be if it runs ahead. */
  private OccupiedCore resume(ModelThread thread) {
    OccupiedCore core =
        thread.core() < cores.size() ? cores.get(thread.core()) : addCores(thread.core());
    long instruction = thread.instructions();
    if (core.thread == null || core.thread.id() != thread.id()) {
      hardFence(thread.core(), core.timing);
      long stallSeed = (host.seed() * SEED_MIXER + thread.id()) * SEED_MIXER + instruction;
      core.timing.switchTo(instruction, stallSeed);
      core.thread = thread;
      core.clockOffset = Long.MIN_VALUE;
    }
    core.leftBehind = false;
    core.timing.reach(instruction);
    if (thread.clock() - instruction > core.clockOffset) {
      core.resumesAt = Math.max(core.resumesAt, Core.ticks(thread.clock()));
    }
    core.timing.stallUntil(Math.max(horizon, core.resumesAt - runAheadTicks));
    return core;
  }

  private OccupiedCore addCores(int last) {
    if (sharedOrder != null && last >= MAX_CORES) {
      throw new SettingException(
          ("the out-of-order machine has at most " + MAX_CORES + " cores, and more threads are")
              + " live at once: add --set cores=N to share N cores among them");
    }

    for (int n = cores.size(); n <= last; n++) {
      Core core =
          sharedOrder == null
              ? new InOrderCore(design, hierarchy.core(n), hierarchy.requests())
              : new Pipeline(
                  design,
                  fencing.accessBits(),
                  n,
                  hierarchy.core(n),
                  hierarchy.requests(),
                  sharedOrder);
      cores.add(new OccupiedCore(core));
      coreAdded(n, core);
    }
    return cores.get(last);
  }
}
