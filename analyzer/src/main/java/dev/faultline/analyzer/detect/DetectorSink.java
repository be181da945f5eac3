package dev.faultline.analyzer.detect;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.analyzer.stream.StepCalls;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.models.WatcherGroup;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.AccessExpander;
import org.jspecify.annotations.Nullable;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.models.Watcher;

/**
 * Passes a walk straight on to a race detector. Before each step it catches up with the accesses in
 * front of it. Their sites are left out.
 */
class DetectorSink extends AccessExpander implements StepSink {
  static final int BATCH_SIZE = 1 << 9;

  final AccessBatch batch = new AccessBatch(BATCH_SIZE + (1 << BlockTable.ACCESS_INDEX_BITS));
  final long[] arguments = new long[Argument.SLOTS];
  
int count;
  WalkedThread thread;

  private final WatcherGroup model;
  private final boolean followsUnits;
  private final PerThread<WalkedThread> threads = new PerThread<>(WalkedThread::new);

  /** The cursor whose blocks the walk is in. */
  private @Nullable Cursor running;

  /** Whether the first thread is still alone. A text trace announces neither stacks nor forks. */
  private boolean isAlone;

  DetectorSink(BlockTable table, Watcher detector, boolean followsUnits) {
    super(table);
    this.followsUnits = followsUnits;

    model = new WatcherGroup(detector);
    thread = threads.get(0);
  }

  @Override
  public final boolean isForReplay() {
    return false;
  }

  /** A read that replay would repeat is in its place here, and a detector has no regions. */
  @Override
  public boolean takes(Step step) {
    return switch (step) {
      case MARK, EARLY_READ, END_REGION, FENCE, SYSTEM_CALL, INSTRUCTIONS, HEAP_BLOCK, MAPPING -> false;
      default -> true;
    };
  }

  /** All later threads come after what it does alone, but a critical section may outlast that. */
  @Override
  public final boolean ignoresAccesses() {
    return isAlone && thread.locks == 0;
  }

  @Override
  public final void beginBlocks(Cursor cursor) {
    switchTo(cursor.thread);
    running = cursor;
    chunk = cursor.chunk;
    block = cursor.block;
  }

  @Override
  public final void endBlocks(Cursor cursor, int end) {
    catchUp(cursor, end, 0);
    running = null;
  }

  @Override
  public final void add(Cursor cursor, int before, Step step, long first, long second, long third) {
    if (cursor == running) {
      catchUp(cursor, cursor.block, before);
    }
    arguments[0] = first;
    arguments[1] = second;
    arguments[2] = third;
    Cursor interrupted = running;
    switchTo(cursor.thread);
    take(step);
    if (interrupted != null) {
      switchTo(interrupted.thread);
    }
  }

  /** Brings the detector's results up to date. */
  final void finish() {
    deliver();
    model.finish();
  }

  void take(Step step) {
    switch (step) {
      case MODE, CHECK, FLAGS, RANGE -> {
        boolean done = false;
        while (!done) {
          done = shape(step, arguments);
        }
      }
      case STACK -> isAlone = arguments[Argument.OWNER.slot] == 0 && !followsUnits;
      case END_REGION, HEAP_BLOCK, MAPPING -> {}
      default -> {
        deliver();
        isAlone &= step != Step.FORK;
        thread.locks += step == Step.LOCK ? 1 : 0;
        thread.locks -= step == Step.UNLOCK && thread.locks > 0 && arguments[Argument.LOCK.slot] == arguments[Argument.OBJECT.slot] ? 1 : 0;
        StepCalls.tell(model, thread, step, arguments, 0, siteOfStep());
      }
    }
  }

  long siteOfStep() {
    return 0;
  }

  /** Whether the blocks that come next matter at all. */
  boolean needsBlocks() {
    return isChecked();
  }

  final boolean isChecked() {
    return mode == Mode.CHECKED && !ignoresAccesses();
  }

  @Override
  protected boolean passBlocks(int end) {
    if (!isChecked()) {
      return false;
    }
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int[] firstAccess = table.firstAccess;
    int[] baseCount = table.baseCount;
    long[] words = table.words;
    long[] offsets = table.offsets;
    long[] addressOut = batch.address;
    int[] bitsOut = batch.bits;
    int place = block;
    int firstBase = base;
    int filled = count;
    do {
      int id = ids[place++];
      // With != the compiler does not unroll this loop, which runs only a few times.
      for (int i = firstAccess[id], to = firstAccess[id + 1]; i != to; i++) {
        long word = words[i];
        long address = BlockTable.address(word, offsets[i], bases, firstBase);
        addressOut[filled] = address;
        bitsOut[filled] = BlockTable.bits(word);
        filled += (int) (~address >>> (Long.SIZE - 1));
      }
      firstBase += baseCount[id];
    } while (place < end && filled < BATCH_SIZE);
    block = place;
    base = firstBase;
    count = filled;
    makeRoom();
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    if ((bits & AccessBits.UNCHECKED) == 0 && !ignoresAccesses()) {
      batch.address[count] = address;
      batch.bits[count++] = bits;
      makeRoom();
    }
  }

  final void makeRoom() {
    if (count >= BATCH_SIZE) {
      deliver();
    }
  }

  final void deliver() {
    if (count > 0) {
      model.access(thread, batch, 0, count);
      count = 0;
    }
  }

  private void catchUp(Cursor cursor, int toBlock, int toAccess) {
    while (block < toBlock || access < toAccess) {
      if (access == 0 && block < toBlock && !hasFlags() && !needsBlocks()) {
        block = toBlock;
      } else {
        base = cursor.firstBaseOf(block);
        advanceTowards(toBlock);
      }
    }
  }

  private void switchTo(int id) {
    if (id != thread.id()) {
      deliver();
      thread.mode = mode;
      thread = threads.get(id);
      mode = thread.mode;
      isAlone = false;
    }
  }
}
