package dev.faultline.models.machine.core;

import static dev.faultline.models.machine.core.AccessOutcome.CONTENDED;
import static dev.faultline.models.machine.core.AccessOutcome.LATE;
import static dev.faultline.models.machine.core.AccessOutcome.MERGED;
import static dev.faultline.models.machine.core.AccessOutcome.SLOW;
import static dev.faultline.models.machine.core.AccessOutcome.STALE;

import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Requests;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import java.util.SplittableRandom;

/**
 * The timing of one out-of-order core.
 *
 * <p>It takes accesses in program order and works out when each issues and completes, with no loop
 * over cycles. The issue width, the cache ports, the window, the store buffer, fences and the loads
 * that it depends on hold an access back. The time that arithmetic and branches lose comes with the
 * dependences, and holds dispatch.
 */
public final class Pipeline extends Core {

  /** The L1 takes two loads or one store in a cycle. */
  private static final int LOAD_PORT_TICKS = TICKS_PER_CYCLE / 2;

  private static final int STORE_SLOTS = 256;

  private final CoreDesign design;
  private final int core;

  private final SharedOrder shared;

  private final ReorderWindow window;
  private final StoreBuffer stores;
  private final boolean inOrder;
  private final boolean fifoStores;
  private final int fencingBits;
  private final int lineShift;
  private final int hitCycles;
  private final long hitTicks;

  private final long windowTicks;

  // Recent stores by the low bits of their addresses, and when they have a value to forward.
  private final long[] storedAddress = new long[STORE_SLOTS];
  private final long[] storedValueAt = new long[STORE_SLOTS];

  private final RecentMisses misses = new RecentMisses();
  private final RandomStalls stalls;
  private final LoadTimes values = new LoadTimes();
  private SplittableRandom arbitration = new SplittableRandom(0);

  private long retireLag;
  private long portFree;
  private long storesDone;

  private long branchesResolved;
  private long nextHeldUntil;
  private long drains;

  // When all accesses so far have taken effect, and when all loads have.
  private long allInEffect;
  private long loadsInEffect;

  // The latest access.
  private long dispatched;

  private long effect;

  private int outcome;

  Pipeline(
      CoreDesign design,
      int fencingBits,
      int core,
      CoreCaches caches,
      Requests requests,
      SharedOrder shared) {
    super(design, caches, requests);
    this.core = core;
    this.shared = shared;
    this.design = design;
    this.fencingBits = fencingBits;

    inOrder = design.model() == MemoryModel.SC;
    fifoStores = design.model() != MemoryModel.RC;
    window = new ReorderWindow(design.window());
    stores = new StoreBuffer(design.storeBuffer(), fifoStores);
    lineShift = design.machine().lineShift();
    hitCycles = design.machine().l1().latency();
    hitTicks = ticks(hitCycles);

    windowTicks = slotTicks * design.window();
    stalls = new RandomStalls(design);
  }

  @Override
  public long retired() {
    return ideal + Math.max(retireLag, dispatchLag);
  }

  @Override
  public void reach(long instruction) {
    ideal = instruction * slotTicks;
    if (instruction >= window.nextBlocked) {
      dispatchLag = Math.max(dispatchLag, window.admit(instruction));
    }
  }

  /** A core that has taken a line from another lets that one run soon. */
  @Override
  public boolean execute(AccessBatch batch, int i, int latency) {
    LoadDependences loads = batch.dependences;
    long addressLoads = 0;
    long dataLoads = 0;
    reach(batch.instructions[i]);
    if (loads != null) {
      dispatchLag += ticks(loads.lostSlots[i]) / LoadDependences.SLOTS_PER_CYCLE;
      branchesResolved = values.ready(loads.control[i], branchesResolved);
      addressLoads = loads.address[i];
      dataLoads = loads.data[i];
    }
    execute(
        batch.instructions[i], batch.address[i], batch.bits[i], latency, addressLoads, dataLoads);
    return (outcome & CONTENDED) == 0;
  }

  @Override
  public boolean executeHits(AccessBatch batch, int from, int to) {
    caches.accessHits(from, to);
    for (int i = from; i < to; i++) {
      execute(batch, i, hitCycles);
    }
    return true;
  }

  void execute(
      long instruction, long address, int bits, int latency, long addressLoads, long dataLoads) {
    reach(instruction);
    boolean fenced = (bits & fencingBits) != 0;
    if (fenced || (!fifoStores && (bits & AccessBits.AFTER_SOURCE_FENCE) != 0)) {
      drain();
    }
    outcome = 0;
    long lateness = stalls.isDue() ? stallAtRandom() : 0;
    long port = Math.max(now(), portFree);
    dispatched = now();
    issued = values.ready(addressLoads, port) + lateness;
    boolean ordered = (bits & SharedOrder.ORDERED) != 0;
    long notBefore = ordered ? Math.max(nextHeldUntil, shared.notBefore(core, address, bits)) : 0;
    boolean write = AccessBits.isWrite(bits);
    boolean oneWayFence = !fifoStores && acquiresOrReleases(bits);

    if (write) {
      portFree = port + TICKS_PER_CYCLE;
      notBefore = Math.max(notBefore, oneWayFence ? drained() : 0);
      executeStore(instruction, address, latency, values.ready(dataLoads, issued), notBefore);
    } else {
      portFree = port + LOAD_PORT_TICKS;
      executeLoad(instruction, address, latency, notBefore, !fenced);
    }
    if (requests.arePending()) {
      // A scheme sent these beside a hit.
      stallUntil(now() + send(now()));
    }
    allInEffect = Math.max(allInEffect, effect);
    if (ordered) {
      long inOrderEffect = write ? allInEffect : loadsInEffect;
      shared.add(core, address, bits, Math.max(notBefore, fifoStores ? inOrderEffect : effect));
    }
    if (inOrder || fenced || (oneWayFence && !write)) {
      portFree = completed;
    }
    drains += fenced ? 1 : 0;
  }

  /** Whether an access is atomic, and not known to be relaxed. */
  static boolean acquiresOrReleases(int bits) {
    return (bits & (AccessBits.ATOMIC | AccessBits.RELAXED)) == AccessBits.ATOMIC;
  }

  @Override
  long drained() {
    return Math.max(retired(), storesDone);
  }

  @Override
  public void drain() {
    super.drain();
    drains++;
  }

  int outcome() {
    return outcome;
  }

  long dispatched() {
    return dispatched;
  }

  /** When the latest access takes effect for all cores, unless an earlier one holds it back. */
  long effect() {
    return effect;
  }

  /** A count that grows at every full fence. */
  long drains() {
    return drains;
  }

  @Override
  void holdNextUntil(long tick) {
    nextHeldUntil = Math.max(nextHeldUntil, tick);
  }

  @Override
  void switchTo(long instruction, long stallSeed) {
    super.switchTo(instruction, stallSeed);
    window.clear();
    retireLag = dispatchLag;
    SplittableRandom random = new SplittableRandom(stallSeed);
    arbitration = random.split();
    stalls.restart(random);
  }

  @Override
  void stallFetch() {
    dispatchLag += stalls.nextTicks();
  }

  private void executeLoad(
      long instruction, long address, int latency, long notBefore, boolean mayBeStale) {
    boolean triesEarly =
        notBefore > issued && mayBeStale && design.stallCycles() > 0 && arbitration.nextBoolean();
    issued = triesEarly ? issued : Math.max(issued, notBefore);
    load(address >>> lineShift, latency);
    int store = storeSlot(address);
    completed = Math.max(completed, storedAddress[store] == address ? storedValueAt[store] : 0);
    effect = arbitrate(issued);
    if (effect < notBefore) {
      outcome |= STALE;
      completed = Math.max(completed, notBefore + hitTicks);
      stallUntil(notBefore);
    }
    loadsInEffect = Math.max(loadsInEffect, effect);
    values.add(completed);
    retireAt(instruction, completed);
  }

  private void executeStore(
      long instruction, long address, int latency, long valueAt, long notBefore) {
    long retires = store(address >>> lineShift, latency, notBefore);
    storedAddress[storeSlot(address)] = address;
    storedValueAt[storeSlot(address)] = valueAt;
    effect = arbitrate(Math.max(Math.max(valueAt, branchesResolved), notBefore));
    values.add(0);
    retireAt(instruction, retires);
  }

  /** A hit takes effect when it completes, and a miss at random after its first cycle. */
  private long arbitrate(long earliest) {
    if ((outcome & SLOW) == 0) {
      return completed;
    }
    long fraction = arbitration.nextLong() >>> Integer.SIZE;
    long course = Math.max(0, completed - earliest - TICKS_PER_CYCLE);
    return completed - ((fraction * course) >>> Integer.SIZE);
  }

  private void load(long line, int latency) {
    completed = issued + hitTicks;
    if (latency != hitCycles) {
      completed = miss(line, issued, latency);
      misses.loaded(line, completed);
    } else if (misses.mayCover(line, issued)) {
      // Behind a store's miss, it is forwarded or still finds the old copy.
      outcome |= misses.writableAt(line) > completed ? MERGED : 0;
      if (misses.readableAt(line) > completed) {
        completed = misses.readableAt(line);
        outcome |= SLOW;
      }
    }
  }

  /** Gives the time at which the store retires into the store buffer. */
  private long store(long line, int latency, long notBefore) {
    long ready = Math.max(issued, retired());
    boolean hit = latency == hitCycles;
    long retires = Math.max(ready, stores.roomAt());
    long starts = Math.max(retires, notBefore);
    if (fifoStores) {
      long afterLast = Math.max(starts + hitTicks, storesDone + TICKS_PER_CYCLE);
      completed = hit ? afterLast : miss(line, Math.max(starts, storesDone), latency);
      stores.occupy(completed);
    } else if (!hit) {
      completed = miss(line, starts, latency);
      stores.occupy(completed);
    } else if (misses.mayCover(line, ready)
        && misses.writableAt(line) > Math.max(ready, notBefore) + hitTicks) {
      retires = ready;
      completed = misses.writableAt(line);
      outcome |= SLOW | MERGED;
    } else {
      completed = starts + hitTicks;
    }
    storesDone = Math.max(storesDone, completed);
    return retires;
  }

  /** Sends a miss on its way, and gives the time at which it is served. */
  private long miss(long line, long start, int latency) {
    outcome |= SLOW | AccessOutcome.of(requests);
    long served = start + send(start) + ticks(latency);
    misses.add(line, served);
    return served;
  }

  private void retireAt(long instruction, long tick) {
    long lag = tick - ideal;
    if (lag - windowTicks > dispatchLag && lag > retireLag) {
      window.hold(instruction, lag - windowTicks);
    }
    retireLag = Math.max(retireLag, lag);
  }

  /** Stalls either fetch or this access alone, and gives the ticks of the latter. */
  private long stallAtRandom() {
    if (stalls.stopsFetch()) {
      stallFetch();
      return 0;
    }
    outcome = LATE;
    return stalls.nextTicks();
  }

  private static int storeSlot(long address) {
    return (int) (address >>> 2) & (STORE_SLOTS - 1);
  }
}
