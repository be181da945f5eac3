package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.IntIntHashMap;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.replay.BatchFiller;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.filter.FilterNeeds;
import dev.faultline.models.machine.cache.CacheGeometry;
import java.util.Objects;

/**
 * Fills one thread's batches with the accesses that some model needs. It shares nothing with other
 * threads' filters, and works out a site only for an access that may be named.
 *
 * <p>Its loops are in filter.c, which keeps a batch's entries until the batch is full. A native
 * method that may add some returns how many there are.
 */
final class ThreadFilter extends BatchFiller {
  /** With no cache to follow, any table of quiet bytes will do. */
  private static final CacheGeometry ANY_TABLE = new CacheGeometry(1 << 10, 2, Lines.BYTES);

  // Where a run of blocks has ended.
  private static final int NEXT_BLOCK = 0;
  private static final int NEXT_BASE = 1;
  private static final int INSTRUCTIONS = 2;
  private static final int LAST_SITE = 3;
  private static final int WALKED = 4;

  @SuppressWarnings("unused") // The native loops read it.
  private final Contention contention;

  private final NativeMemory memory;
  private final boolean modelsCache;
  private final boolean followsLocks;

  /** How often the thread has taken each lock that it holds, if a model needs to know. */
  private final IntIntHashMap locks = new IntIntHashMap();

  private final long[] ended = new long[WALKED + 1];
  private Stretch stretch;
  private boolean hasRoom;

  ThreadFilter(Plan plan, int thread, Schedule schedule, FilterNeeds needs, Contention contention) {
    super(plan, thread, schedule);
    this.contention = contention;
    modelsCache = needs.cache() != null;
    followsLocks = needs.otherLockOrders();
    CacheGeometry cache = Objects.requireNonNullElse(needs.cache(), ANY_TABLE);
    long handle =
        create(
            contention.blocks.memory.handle,
            contention.memory.handle,
            modelsCache,
            cache.sets(),
            cache.ways(),
            cache.lineShift(),
            needs.sharedBytes(),
            plan.peakThreads());
    memory = new NativeMemory(this, handle, ThreadFilter::destroy);
    stretch = contention.firstStretches.get(thread);
    beginStretch(handle, stretch.start, stretch.contendedLines());
  }

  @Override
  protected void beginBatch() {
    if (!hasRoom) {
      makeRoom(memory.handle, batch.capacity, batch.address.length);
      hasRoom = true;
    }
  }

  @Override
  protected void endBatch(boolean last) {
    handOver(
        memory.handle, batch.address, batch.bits, batch.site, batch.instructions, batch.displaced);
    if (last) {
      memory.free();
    }
  }

  @Override
  protected void enterChunk() {
    load(memory.handle, chunk.blocks, chunk.blockCount, chunk.bases, chunk.baseCount);
  }

  @Override
  protected boolean passBlocks(int end, int modeBits) {
    batch.count = siftBlocks(memory.handle, block, end, base, instructions, modeBits, ended);
    block = (int) ended[NEXT_BLOCK];
    base = (int) ended[NEXT_BASE];
    instructions = ended[INSTRUCTIONS];
    lastSite = ended[LAST_SITE];
    batch.walked += (int) ended[WALKED];
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    batch.walked++;
    batch.count = siftAccess(memory.handle, address, bits, instruction, time());
  }

  @Override
  protected long siteIn(int instruction) {
    return site(memory.handle, instruction);
  }

  @Override
  protected long endBlock(int id) {
    return passBlockEnd(memory.handle, id, base);
  }

  @Override
  protected boolean passStep() {
    Step step = plan.step;
    if (step == Step.EXIT && !leaveCache()) {
      return false;
    }
    if (step == Step.END_REGION && modelsCache) {
      batch.count = endRegion(memory.handle, time());
    } else if (step == Step.FORGET) {
      forget(memory.handle, plan.argument(Argument.ADDRESS), plan.argument(Argument.LENGTH));
    } else if (followsLocks && (step == Step.LOCK || step == Step.UNLOCK)) {
      countLock((int) plan.argument(Argument.OBJECT), step == Step.LOCK ? 1 : -1);
    }
    if (plan.progress == stretch.end) {
      stretch = Objects.requireNonNull(stretch.next);
      beginStretch(memory.handle, stretch.start, stretch.contendedLines());
    }
    return super.passStep();
  }

  @Override
  protected boolean finish() {
    if (modelsCache) {
      batch.count = endRegion(memory.handle, time());
    }
    return leaveCache();
  }

  /** The lock that it gives up may be another thread's. */
  private void countLock(int lock, int change) {
    if (locks.addTo(lock, change) <= 0) {
      locks.remove(lock);
    }
    setLocked(memory.handle, !locks.isEmpty());
  }

  /** The core's next thread finds these lines, and they go first. Returns whether all are told. */
  private boolean leaveCache() {
    int before = batch.count;
    if (modelsCache) {
      batch.count = displaceOldest(memory.handle, time());
    }
    return batch.count == before;
  }

  @SuppressWarnings("unused") // The native loops call it.
  private int enter(int stack, int call) {
    return workspace.enter(stack, call);
  }

  private static native long create(
      long blocks,
      long contention,
      boolean modelsCache,
      int sets,
      int ways,
      int lineShift,
      boolean needsShared,
      int liveThreads);

  private static native void destroy(long handle);

  private native void makeRoom(long handle, int capacity, int room);

  private native void load(long handle, int[] ids, int idCount, long[] bases, int baseCount);

  /** Stops after the block that fills the batch. */
  private native int siftBlocks(
      long handle, int from, int to, int firstBase, long time, int modeBits, long[] progress);

  private native int siftAccess(long handle, long address, int bits, int instruction, long time);

  private native long passBlockEnd(long handle, int id, int firstBase);

  private native long site(long handle, int instruction);

  private native int endRegion(long handle, long time);

  private native void setLocked(long handle, boolean holdsLock);

  private native void forget(long handle, long address, long length);

  private native void beginStretch(long handle, long start, long[] contendedLines);

  private native int displaceOldest(long handle, long time);

  private native void handOver(
      long handle, long[] address, int[] bits, long[] site, long[] time, long[] displaced);
}
