package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.AccessExpander;
import dev.faultline.analyzer.stream.StepCalls;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Runs;

/**
 * Tells a race detector of a walk. Before each step it catches up with the accesses in front of it.
 * Their sites are left out.
 */
class DetectorInput extends AccessExpander {
  static final int BATCH_SIZE = 1 << 9;

  final AccessBatch batch = new AccessBatch(BATCH_SIZE + (1 << BlockTable.ACCESS_INDEX_BITS));

  int count;
  WalkedThread thread;
  boolean holdsLock;
  boolean areAccessesUseless;

  /** Whether memory loses its history when it begins a new life. */
  boolean forgets = true;

  final boolean followsUnits;

  private final WatcherGroup model;

  private final PerThread<WalkedThread> threads = new PerThread<>(WalkedThread::new);

  DetectorInput(BlockTable table, boolean followsUnits, Watcher... watchers) {
    super(table);
    this.followsUnits = followsUnits;

    model = new WatcherGroup(watchers);
    thread = threads.get(0);
  }

  /** A read that replay would repeat is in its place here, and a detector has no regions. */
  boolean takes(Step step) {
    return switch (step) {
      case MARK,
          EARLY_READ,
          END_REGION,
          FENCE,
          SYSTEM_CALL,
          INSTRUCTIONS,
          HEAP_BLOCK,
          MAPPING,
          THREAD_LOCALS ->
          false;

      default -> true;
    };
  }

  /** Its name in the timings. */
  String stage() {
    return "find suspects";
  }

  /** Whether it needs the blocks even where it has no use for their accesses. */
  boolean followsStacks() {
    return false;
  }

  /**
   * Adds what it needs of a folded stretch, in which no lock is held. The walk's thread calls it.
   */
  void addFolded(Cursor cursor, Runs distinct, int state, WalkBatch to) {
    to.addStep(cursor.thread, state, to.end(), WalkBatch.NO_STEP, 0, 0, 0);
    cursor.unfold();
    to.addBlocks(cursor);
  }

  /** Takes a {@link WalkBatch#FOLDED} that it has added. */
  void takeFolded(long first, long second) {}

  final void take(WalkBatch walked) {
    chunk = walked.chunk;
    block = 0;
    base = 0;
    long[] steps = walked.steps;
    for (int at = 0; at < walked.stepWords; at += WalkBatch.WORDS) {
      long head = steps[at + WalkBatch.HEAD];
      long position = WalkBatch.position(head);
      catchUp((int) Step.blockOf(position), Step.accessOf(position));
      switchTo(WalkBatch.thread(head));
      holdsLock = (head & WalkBatch.HOLDS_LOCK) != 0;
      areAccessesUseless = (head & WalkBatch.ACCESSES_ARE_USELESS) != 0;
      int kind = WalkBatch.kind(head);
      if (kind == WalkBatch.FOLDED) {
        takeFolded(steps[at], steps[at + 1]);
      } else if (kind != WalkBatch.NO_STEP) {
        take(Step.ofOrdinal(kind), steps, at);
      }
    }
    catchUp(chunk.blockCount, 0);
  }

  /** Brings the detector's results up to date. */
  final void finish() {
    deliver();
    model.finish();
  }

  /** Takes a step whose arguments start at an index. */
  void take(Step step, long[] arguments, int at) {
    switch (step) {
      case MODE, CHECK, FLAGS, RANGE -> {
        boolean done = false;
        while (!done) {
          done = shape(step, arguments, at);
        }
      }

      default -> {
        deliver();

        // Memory that keeps its history is in use again all the same.
        StepCalls.tell(
            model,
            thread,
            step == Step.FORGET && !forgets ? Step.KEEP : step,
            arguments,
            at,
            siteOfStep());
      }
    }
  }

  long siteOfStep() {
    return 0;
  }

  @Override
  protected boolean passBlocks(int end) {
    if (mode != Mode.CHECKED) {
      for (; block < end; block++) {
        base += table.baseCount[chunk.blocks[block]];
      }
      return true;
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
    if ((bits & AccessBits.UNCHECKED) == 0) {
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

  private void catchUp(int toBlock, int toAccess) {
    while (block < toBlock || access < toAccess) {
      advanceTowards(toBlock);
    }
  }

  private void switchTo(int id) {
    if (id != thread.id()) {
      deliver();
      thread.mode = mode;
      thread = threads.get(id);
      mode = thread.mode;
    }
  }
}
