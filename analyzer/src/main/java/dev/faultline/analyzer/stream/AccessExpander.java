package dev.faultline.analyzer.stream;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Chunk;

/**
 * Goes through a chunk's blocks, and applies the steps that only shape accesses. A subclass says
 * what becomes of the accesses.
 */
public abstract class AccessExpander {
  /** Stands for the instruction of an access that the kernel or a string routine made. */
  protected static final int NO_INSTRUCTION = -1;

  private static final Mode[] MODES = Mode.values();

  protected final BlockTable table;
  protected Chunk chunk = new Chunk();
  protected Mode mode = Mode.CHECKED;

  // The next access: its block in the chunk, that block's first base, and its place in the block.
  protected int block;
  protected int base;
  protected int access;

  private int nextFlags;
  private long nextFlagBytes;
  private boolean checksNext;

  /** The bytes of the current range step that earlier accesses have covered. */
  private long rangeDone;

  protected AccessExpander(BlockTable table) {
    this.table = table;
  }

  /**
   * The fast way through blocks that no step falls into. It may stop anywhere before {@code end}.
   *
   * @return whether it moved
   */
  protected abstract boolean passBlocks(int end);

  /** An access that {@link #passBlocks} did not take. */
  protected abstract void passAccess(long address, int bits, int instruction);

  /** Comes before the first access of a block that {@link #passBlocks} did not take. */
  protected void enterBlock(int id) {}

  /** Comes after its last. */
  protected void leaveBlock(int id) {}

  /** Goes to the place in a chunk that another has reached. */
  protected final void standInChunkAt(AccessExpander other) {
    mode = other.mode;
    block = other.block;
    base = other.base;
    access = other.access;
    nextFlags = other.nextFlags;
    nextFlagBytes = other.nextFlagBytes;
    checksNext = other.checksNext;
    rangeDone = other.rangeDone;
  }

  /** Moves on by some whole blocks before {@code end}, or else by one access. */
  protected final void advanceTowards(int end) {
    if (access != 0 || nextFlags != 0 || checksNext || end == block || !passBlocks(end)) {
      takeAccess();
    }
  }

  /** Whether the accesses do not happen at all. */
  protected final boolean isMuted() {
    return mode == Mode.IDLE || mode == Mode.UNINTERESTING;
  }

  /** Applies a step, if it shapes accesses. Returns false to be called again for more of them. */
  protected final boolean shape(Step step, long[] arguments, int at) {
    switch (step) {
      case MODE -> mode = MODES[(int) arguments[at + Argument.MODE.slot]];
      case CHECK -> checksNext = true;
      case FLAGS -> {
        nextFlags = (int) arguments[at + Argument.FLAGS.slot];
        nextFlagBytes = arguments[at + Argument.BYTES.slot];
      }
      case EARLY_READ -> passInPieces(chunk.blocks[block]);
      case RANGE -> {
        long address = arguments[at + Argument.ADDRESS.slot] + rangeDone;
        long left = arguments[at + Argument.LENGTH.slot] - rangeDone;
        int size = (int) Math.min(left, AccessBits.MAX_SIZE - address % AccessBits.MAX_SIZE);
        int write = arguments[at + Argument.WRITE.slot] == 0 ? 0 : AccessBits.WRITE;
        passAccess(address, size | write, NO_INSTRUCTION);
        rangeDone = size == left ? 0 : rangeDone + size;
      }
      default -> {}
    }
    return rangeDone == 0;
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
    bits |= mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0;
    int size = AccessBits.size(bits);
    if (nextFlags == 0) {
      passAccess(address, bits, BlockTable.instruction(word));
      return;
    }
    int plain = bits & ~AccessBits.SIZE_MASK;
    // What is atomic is checked, whoever's code it is.
    int flagged = ((nextFlags & AccessBits.ATOMIC) == 0 ? plain : plain & ~AccessBits.UNCHECKED);

    for (int done = 0; done < size; ) {
      long rest = nextFlagBytes >>> done;
      boolean isFlagged = (rest & 1) != 0;
      int run = Math.min(size - done, Long.numberOfTrailingZeros(isFlagged ? ~rest : rest));
      int flags = isFlagged ? flagged | nextFlags : plain;
      passAccess(address + done, flags | run, BlockTable.instruction(word));
      done += run;
    }
  }
}
