package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Chunk;

/**
 * Goes through one thread's blocks and steps in order, and applies the steps that only shape
 * accesses. A subclass says what becomes of accesses and of the other steps.
 */
public abstract class ThreadWalk {
  /** Stands for the instruction of an access that the kernel or a string routine made. */
  protected static final int NO_INSTRUCTION = -1;

  protected final BlockTable table;
  protected final StepStream.Reader plan;
  protected final Chunk chunk = new Chunk();

  // The next access: its block in the chunk, that block's first base, and its place in the block.
  protected int block;
  protected int base;
  protected int access;

  private final int thread;
  private final int chunkCount;
  private int nextChunk;
  private long earlierBlocks;
  private int nextFlags;
  private long nextFlagBytes;
  private boolean checksNext;

  /** The bytes of the current range step that earlier accesses have covered. */
  private long rangeDone;

  protected ThreadWalk(Plan plan, int thread) {
    this.thread = thread;
    this.plan = plan.steps().get(thread).reader();
    chunkCount = plan.process().chunkCount(thread);
    table = plan.blocks();
  }

  /**
   * The fast way through blocks that no step falls into. It may stop anywhere before {@code end}.
   *
   * @param modeBits flags for every access
   * @return whether it moved
   */
  protected abstract boolean passBlocks(int end, int modeBits);

  /** An access that {@link #passBlocks} did not take. */
  protected abstract void passAccess(long address, int bits, int instruction);

  /** The reader is at a step. Returns false to be called again. */
  protected abstract boolean passStep();

  /** Comes before anything in a new {@link #chunk}. */
  protected void enterChunk() {}

  /** Comes before the first access of a block that {@link #passBlocks} did not take. */
  protected void enterBlock(int id) {}

  /** Comes after its last. */
  protected void leaveBlock(int id) {}

  /** Moves on a little, and returns false at the end of the stream. */
  protected final boolean advance(Workspace workspace) {
    if (block == chunk.blockCount && nextChunk < chunkCount) {
      readChunk(workspace.reader);
    } else if (plan.position <= Step.position(earlierBlocks + block, access)) {
      takeStep();
    } else if (block == chunk.blockCount) {
      return false;
    } else {
      int end = (int) Math.min(chunk.blockCount, Step.blockOf(plan.position) - earlierBlocks);
      int modeBits = plan.mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0;
      if (access != 0
          || nextFlags != 0
          || checksNext
          || end == block
          || isMuted()
          || !passBlocks(end, modeBits)) {
        takeAccess();
      }
    }
    return true;
  }

  /** Whether the current step comes before all of the next block. */
  protected final boolean isStepBetweenBlocks() {
    return plan.position == Step.position(earlierBlocks + block, 0);
  }

  private boolean isMuted() {
    return plan.mode == Mode.IDLE || plan.mode == Mode.UNINTERESTING;
  }

  private void readChunk(ProcessTrace.ChunkReader reader) {
    earlierBlocks += chunk.blockCount;
    reader.read(thread, nextChunk++, chunk);
    chunk.reserve(0, chunk.baseCount + 1, 0, 0);
    block = 0;
    base = 0;
    enterChunk();
  }

  /** Takes the next access, or leaves the block if it has no more. */
  private void takeAccess() {
    int id = chunk.blocks[block];
    if (access == 0) {
      enterBlock(id);
    }
    if (access == table.accessCount(id)) {
      access = 0;
      leaveBlock(id);
      base += table.baseCount[id];
      block++;
      return;
    }
    passInPieces(id);
    access++;
    nextFlags = 0;
    checksNext = false;
  }

  /** Flags that cover only some of the next access's bytes make several of it. */
  private void passInPieces(int id) {
    int index = table.firstAccess[id] + access;
    long address = table.address(index, chunk.bases, base);
    if (address < 0 || isMuted()) {
      return;
    }
    long word = table.words[index];
    int bits = BlockTable.bits(word) & ~(checksNext ? AccessBits.UNCHECKED : 0);
    bits |= plan.mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0;
    int size = AccessBits.size(bits);
    int plain = bits & ~AccessBits.SIZE_MASK;
    // What is atomic is checked, whoever's code it is.
    int flagged = ((nextFlags & AccessBits.ATOMIC) == 0 ? plain : plain & ~AccessBits.UNCHECKED);
    long flagBytes = nextFlags == 0 ? -1 : nextFlagBytes;
    for (int done = 0; done < size; ) {
      long rest = flagBytes >>> done;
      boolean isFlagged = (rest & 1) != 0;
      int run = Math.min(size - done, Long.numberOfTrailingZeros(isFlagged ? ~rest : rest));
      int flags = isFlagged ? flagged | nextFlags : plain;
      passAccess(address + done, flags | run, BlockTable.instruction(word));
      done += run;
    }
  }

  private void takeStep() {
    boolean done = true;
    switch (plan.step) {
      case MODE -> {}
      case CHECK -> checksNext = true;
      case FLAGS -> {
        nextFlags = (int) plan.argument(Argument.FLAGS);
        nextFlagBytes = plan.argument(Argument.BYTES);
      }
      case EARLY_READ -> {
        passInPieces(chunk.blocks[block]);
        passStep();
      }
      case RANGE -> {
        long address = plan.argument(Argument.ADDRESS) + rangeDone;
        long left = plan.argument(Argument.LENGTH) - rangeDone;
        int size = (int) Math.min(left, AccessBits.MAX_SIZE - address % AccessBits.MAX_SIZE);
        int write = plan.argument(Argument.WRITE) == 0 ? 0 : AccessBits.WRITE;
        passAccess(address, size | write, NO_INSTRUCTION);
        done = size == left;
        rangeDone = done ? 0 : rangeDone + size;
      }
      default -> done = passStep();
    }
    if (done) {
      plan.next();
    }
  }
}
