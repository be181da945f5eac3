package dev.faultline.models.machine.core;

import static dev.faultline.models.machine.core.AccessOutcome.CONTENDED;
import static dev.faultline.models.machine.core.AccessOutcome.FETCH;
import static dev.faultline.models.machine.core.AccessOutcome.LATE;
import static dev.faultline.models.machine.core.AccessOutcome.MERGED;
import static dev.faultline.models.machine.core.AccessOutcome.SLOW;
import static dev.faultline.models.machine.core.AccessOutcome.STALE;
import static dev.faultline.models.machine.core.AccessOutcome.TRANSACTION;

import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import java.util.SplittableRandom;

/**
 * The timing of one out-of-order core.
 *
 * <p>It takes accesses in program order and works out when each issues and completes, with no loop
 * over cycles. The issue width, the cache ports, the window, the store buffer, fences and the loads
 * that it depends on hold an access back. Arithmetic takes no time beyond its slot. Times are in
 * ticks, an eighth of a cycle, unless a name says cycles.
 */
public final class Pipeline {
  public static final int TICKS_PER_CYCLE = 8;
  static final int TICK_SHIFT = 3;

  /** The L1 takes two loads or one store in a cycle. */
  private static final int LOAD_PORT_TICKS = TICKS_PER_CYCLE / 2;

  private static final int STORE_SLOTS = 256;

  private final CoreDesign design;
  private final int core;
  private final CoreCaches caches;
  private final SharedOrder shared;
  private final Requests requests;
  private final ReorderWindow window;
  private final StoreBuffer stores;
  private final boolean inOrder;
  private final boolean fifoStores;
  private final int fencingBits;
  private final int lineShift;
  private final int hitCycles;
  private final long hitTicks;
  private final long slotTicks;
  private final long windowTicks;

  // Recent stores by the low bits of their addresses, and when they have a value to forward.
  private final long[] storedAddress = new long[STORE_SLOTS];
  private final long[] storedValueAt = new long[STORE_SLOTS];

  private final RecentMisses misses = new RecentMisses();
  private final RandomStalls stalls;
  private final LoadTimes values = new LoadTimes();
  private SplittableRandom arbitration = new SplittableRandom(0);

  /** When the latest instruction would dispatch and retire on a core that never stalls. */
  private long ideal;

  private long dispatchLag;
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
  private long issued;
  private long effect;
  private long completed;
  private int outcome;

  Pipeline(
      CoreDesign design,
      int fencingBits,
      int core,
      CoreCaches caches,
      Requests requests,
      SharedOrder shared) {
    this.core = core;
    this.shared = shared;
    this.design = design;
    this.fencingBits = fencingBits;
    this.caches = caches;
    this.requests = requests;
    inOrder = design.model() == MemoryModel.SC;
    fifoStores = design.model() != MemoryModel.RC;
    window = new ReorderWindow(design.window());
    stores = new StoreBuffer(design.storeBuffer(), fifoStores);
    lineShift = design.machine().lineShift();
    hitCycles = design.machine().l1().latency();
    hitTicks = ticks(hitCycles);
    slotTicks = TICKS_PER_CYCLE / design.issueWidth();
    windowTicks = slotTicks * design.window();
    stalls = new RandomStalls(design);
  }

  public static long ticks(long cycles) {
    return cycles << TICK_SHIFT;
  }

  public static long cycles(long ticks) {
    return ticks >> TICK_SHIFT;
  }

  /** When the latest instruction is dispatched. No later access issues before this. */
  public long now() {
    return ideal + dispatchLag;
  }

  /** When the latest instruction, and so every earlier one, has left the reorder buffer. */
  public long retired() {
    return ideal + Math.max(retireLag, dispatchLag);
  }

  /** When the latest access has its address, and goes to the cache or the store queue. */
  public long issued() {
    return issued;
  }

  /** When the latest access has its value, or has left the store buffer. */
  public long completed() {
    return completed;
  }

  /** Whether the latest access took a line from another core, which should run soon. */
  public boolean contended() {
    return (outcome & CONTENDED) != 0;
  }

  /** Dispatches everything up to an instruction. */
  public void reach(long instruction) {
    ideal = instruction * slotTicks;
    if (instruction >= window.nextBlocked) {
      dispatchLag = Math.max(dispatchLag, window.admit(instruction));
    }
  }

  /** Dispatches everything up to an access of a batch, and executes it. */
  public void execute(AccessBatch batch, int i) {
    LoadDependences loads = batch.dependences;
    if (loads == null) {
      execute(batch.instructions[i], batch.address[i], batch.bits[i], 0, 0);
    } else {
      branchesResolved = values.ready(loads.control[i], branchesResolved);
      execute(
          batch.instructions[i], batch.address[i], batch.bits[i], loads.address[i], loads.data[i]);
    }
  }

  void execute(long instruction, long address, int bits, long addressLoads, long dataLoads) {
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
    int latency = caches.access(address, AccessBits.size(bits), write);
    if (write) {
      portFree = port + TICKS_PER_CYCLE;
      notBefore = Math.max(notBefore, oneWayFence ? drained() : 0);
      executeStore(instruction, address, latency, values.ready(dataLoads, issued), notBefore);
    } else {
      portFree = port + LOAD_PORT_TICKS;
      executeLoad(instruction, address, latency, notBefore, !fenced);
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

  /** When every access so far is complete. */
  long drained() {
    return Math.max(retired(), storesDone);
  }

  /** Holds dispatch until every access so far is complete, as a fence does. */
  public void drain() {
    stallUntil(drained());
    drains++;
  }

  /** Holds dispatch until a time, and gives the ticks that this loses. */
  public long stallUntil(long tick) {
    long lost = Math.max(0, tick - now());
    dispatchLag += lost;
    return lost;
  }

  /** Dispatches an instruction that the trace does not have. */
  public void insertInstruction() {
    dispatchLag += slotTicks;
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

  /** Holds the next atomic access, and nothing after it, until a time. */
  void holdNextUntil(long tick) {
    nextHeldUntil = Math.max(nextHeldUntil, tick);
  }

  /** Drains, and carries on with another thread at one of its instructions. */
  void switchTo(long instruction, long stallSeed) {
    drain();
    long start = now();
    window.clear();
    ideal = instruction * slotTicks;
    dispatchLag = start - ideal;
    retireLag = dispatchLag;
    SplittableRandom random = new SplittableRandom(stallSeed);
    arbitration = random.split();
    stalls.restart(random);
  }

  /** Misses a random number of fetch cycles. */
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
    outcome |=
        SLOW
            | (requests.transactions > 0 ? TRANSACTION : 0)
            | (requests.fetches > 0 ? FETCH : 0)
            | (requests.contended ? CONTENDED : 0);
    long served = start + requests.send(start) + ticks(latency);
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
