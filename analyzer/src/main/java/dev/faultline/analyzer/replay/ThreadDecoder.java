package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.dataflow.LoadTracker;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Chunk;
import org.jspecify.annotations.Nullable;

/** Expands one thread's blocks into accesses, and merges in the plan's steps. */
final class ThreadDecoder {
  /** A backward jump further than this is a tail call, not a loop. */
  private static final long MAX_LOOP_BYTES = 1 << 14;

  private static final Mode[] MODES = Mode.values();

  private final int thread;
  private final int chunkCount;
  private final BlockTable table;
  private final StepStream.Reader plan;
  private final @Nullable LoadTracker loads;
  private final ShadowStack stack = new ShadowStack();

  private final Chunk chunk = new Chunk();
  private int nextChunk;
  private long earlierBlocks;

  // The next access: its block in the chunk, that block's first base, and its place in the block.
  private int block;
  private int base;
  private int access;

  /** Before the current block. */
  private long instructions;

  /** The time of the latest access or step, which those within one block must not undercut. */
  private long now;

  /** The last instruction of the previous block, with the stack that it ran in. */
  private long lastSite;

  private long jumpPc;
  private int backEdge;
  private Mode mode = Mode.CHECKED;
  private int nextFlags;
  private long nextFlagBytes;

  /** The bytes of the current range step that earlier accesses have covered. */
  private long rangeDone;

  ThreadDecoder(Plan plan, int thread, @Nullable BlockFlows flows) {
    loads = flows == null ? null : new LoadTracker(flows);
    this.thread = thread;
    this.plan = plan.steps().get(thread).reader();
    chunkCount = plan.process().chunkCount(thread);
    table = plan.blocks();
  }

  void fill(ThreadBatch batch, Workspace workspace) {
    batch.count = 0;
    batch.stepCount = 0;
    batch.last = false;
    while (!batch.isFull()) {
      if (block == chunk.blockCount && nextChunk < chunkCount) {
        readChunk(workspace.reader);
      } else if (plan.position <= Step.position(earlierBlocks + block, access)) {
        takeStep(batch);
      } else if (block == chunk.blockCount) {
        batch.last = true;
        batch.finalInstructions = Math.max(now, instructions);
        return;
      } else if (loads != null || !expandWholeBlocks(batch, workspace)) {
        expandOneAccess(batch, workspace);
      }
    }
  }

  private void readChunk(ProcessTrace.ChunkReader reader) {
    earlierBlocks += chunk.blockCount;
    reader.read(thread, nextChunk++, chunk);
    chunk.reserve(0, chunk.baseCount + 1, 0, 0);
    block = 0;
    base = 0;
  }

  /** The fast path, for blocks that no step falls into. Returns whether it expanded any. */
  private boolean expandWholeBlocks(ThreadBatch batch, Workspace workspace) {
    if (access != 0 || nextFlags != 0 || mode == Mode.IDLE || mode == Mode.UNINTERESTING) {
      return false;
    }
    int end = (int) Math.min(chunk.blockCount, Step.blockOf(plan.position) - earlierBlocks);
    int modeBits = mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0;
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int[] firstAccess = table.firstAccess;
    long[] words = table.words;
    long[] offsets = table.offsets;
    long[] addressOut = batch.address;
    int[] bitsOut = batch.bits;
    long[] siteOut = batch.site;
    long[] instructionsOut = batch.instructions;
    int capacity = batch.capacity;
    int first = block;
    int count = batch.count;
    while (block < end) {
      int id = ids[block];
      int from = firstAccess[id];
      int to = firstAccess[id + 1];
      if (count + to - from > capacity) {
        break;
      }
      int flags = modeBits | enterBlock(id);
      long stackSite = CallTree.site(stack.current, 0);
      int firstBase = base;
      long before = instructions;
      // With != the compiler does not unroll this loop, which runs only a few times.
      for (int i = from; i != to; i++) {
        long word = words[i];
        long address = BlockTable.address(word, offsets[i], bases, firstBase);
        if (address >= 0) {
          addressOut[count] = address;
          bitsOut[count] = BlockTable.bits(word) | flags;
          siteOut[count] = stackSite | BlockTable.instruction(word);
          instructionsOut[count++] = before + BlockTable.instructionsBefore(word);
          flags = modeBits;
        }
      }
      backEdge = flags & AccessBits.AFTER_BACK_EDGE;
      leaveBlock(id, workspace);
    }
    batch.count = count;
    return block > first;
  }

  /** Expands the next access, or leaves the block if it has no more. */
  private void expandOneAccess(ThreadBatch batch, Workspace workspace) {
    int id = chunk.blocks[block];
    if (access == 0) {
      backEdge = enterBlock(id);
    }
    if (access == table.accessCount(id)) {
      access = 0;
      if (loads != null) {
        loads.leave(id);
      }
      leaveBlock(id, workspace);
      return;
    }
    addAccess(batch, id);
    access++;
    nextFlags = 0;
  }

  private int enterBlock(int id) {
    long distance = jumpPc - table.firstPc[id];
    return distance > 0 && distance < MAX_LOOP_BYTES ? AccessBits.AFTER_BACK_EDGE : backEdge;
  }

  private void leaveBlock(int id, Workspace workspace) {
    int instruction = table.lastInstruction[id];
    lastSite = CallTree.site(stack.current, instruction);
    int features = table.features[id];
    if ((features & BlockTable.CALL) != 0) {
      stack.call(table.stackPointer(id, chunk.bases, base), instruction, workspace);
    } else if ((features & BlockTable.RETURN) != 0) {
      stack.unwind(table.stackPointer(id, chunk.bases, base));
    }
    if (mode != Mode.IDLE) {
      instructions += table.instructionCount[id];
    }
    jumpPc = table.jumpPc[id];
    base += table.baseCount[id];
    block++;
  }

  private void addAccess(ThreadBatch batch, int id) {
    int index = table.firstAccess[id] + access;
    long address = table.address(index, chunk.bases, base);
    if (address < 0 || mode == Mode.IDLE || mode == Mode.UNINTERESTING) {
      return;
    }
    long word = table.words[index];
    int bits = BlockTable.bits(word) | (mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0);
    int size = AccessBits.size(bits);
    int plain = bits & ~AccessBits.SIZE_MASK;
    // What is atomic is checked, whoever's code it is.
    int flagged = ((nextFlags & AccessBits.ATOMIC) == 0 ? plain : plain & ~AccessBits.UNCHECKED);
    long site = CallTree.site(stack.current, BlockTable.instruction(word));
    long flagBytes = nextFlags == 0 ? -1 : nextFlagBytes;
    for (int done = 0; done < size; ) {
      long rest = flagBytes >>> done;
      boolean isFlagged = (rest & 1) != 0;
      int run = Math.min(size - done, Long.numberOfTrailingZeros(isFlagged ? ~rest : rest));
      int flags = (isFlagged ? flagged | nextFlags : plain) | backEdge;
      batch.addAccess(address + done, flags | run, site, time());
      if (loads != null) {
        loads.access(batch, batch.count - 1, id, access);
      }
      backEdge = 0;
      done += run;
    }
  }

  private void takeStep(ThreadBatch batch) {
    switch (plan.step) {
      case MODE -> mode = MODES[(int) plan.argument(Argument.MODE)];
      case FLAGS -> {
        nextFlags = (int) plan.argument(Argument.FLAGS);
        nextFlagBytes = plan.argument(Argument.BYTES);
      }
      case EARLY_READ -> addAccess(batch, chunk.blocks[block]);
      case INSTRUCTIONS -> instructions += plan.argument(Argument.COUNT);
      case RANGE -> {
        long address = plan.argument(Argument.ADDRESS) + rangeDone;
        long left = plan.argument(Argument.LENGTH) - rangeDone;
        int size = (int) Math.min(left, AccessBits.MAX_SIZE - address % AccessBits.MAX_SIZE);
        int write = plan.argument(Argument.WRITE) == 0 ? 0 : AccessBits.WRITE;
        batch.addAccess(address, size | write, lastSite, time());
        if (loads != null) {
          loads.foreignAccess(batch, batch.count - 1);
        }
        rangeDone = size < left ? rangeDone + size : 0;
        if (rangeDone > 0) {
          return;
        }
      }
      default -> batch.addStep(plan, lastSite, time());
    }
    plan.next();
  }

  /** The instructions before the current point, which may lie inside a block. */
  private long time() {
    long time = instructions;
    if (block < chunk.blockCount && mode != Mode.IDLE) {
      int id = chunk.blocks[block];
      int index = Math.min(access, table.accessCount(id) - 1);
      if (index >= 0 && (access > 0 || plan.position != Step.position(earlierBlocks + block, 0))) {
        time += BlockTable.instructionsBefore(table.words[table.firstAccess[id] + index]);
      }
    }
    now = Math.max(now, time);
    return time;
  }
}
