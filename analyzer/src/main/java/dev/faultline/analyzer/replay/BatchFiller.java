package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.analyzer.stream.AccessExpander;
import dev.faultline.analyzer.stream.ShadowStack;
import dev.faultline.trace.event.Chunk;

/** Merges one thread's blocks and steps into batches, and keeps its time and its call stack. */
abstract class BatchFiller extends AccessExpander implements BatchSource {
  // These two are set for the length of a fill.
  @SuppressWarnings("NullAway.Init")
  protected ThreadBatch batch;

  @SuppressWarnings("NullAway.Init")
  protected Workspace workspace;

  /** Before the current block. */
  protected long instructions;

  /** The last instruction of the block before the next step, with the stack that it ran in. */
  protected long lastSite;

  protected final ShadowStack stack = new ShadowStack();

  private final StepStream.Reader plan;
  private final int thread;
  private final int chunkCount;
  private int nextChunk;
  private int chunkInHand = -1;

  private long earlierBlocks;
  private final boolean followsTurns;

  /** The time of the latest access or step that lay inside a block. */
  private long latest;

  private boolean afterEarlyRead;

  /** Those that have gone into batches. */
  long steps;

  // Its stream ends after so many steps, at this block or before the next step.
  private long stepLimit = Long.MAX_VALUE;
  private long blockLimit = Long.MAX_VALUE;

  protected BatchFiller(Plan plan, int thread, Schedule schedule) {
    super(plan.blocks());
    this.thread = thread;
    this.plan = plan.steps().get(thread).reader();
    chunkCount = plan.process().chunkCount(thread);
    followsTurns = schedule == Schedule.RECORDED;
  }

  /** Goes to where another decoder of the thread is. */
  final void standAt(BatchFiller other) {
    standInChunkAt(other);
    instructions = other.instructions;
    lastSite = other.lastSite;
    stack.copyFrom(other.stack);
    plan.standAt(other.plan);
    nextChunk = other.nextChunk;
    earlierBlocks = other.earlierBlocks;
    latest = other.latest;
    afterEarlyRead = other.afterEarlyRead;
    steps = other.steps;
  }

  /** Moves the end of its stream, from which it can go on if that is moved again. */
  final void endAt(long stepCount, long blockCount) {
    stepLimit = stepCount;
    blockLimit = blockCount;
  }

  /** Lets go of all that a bookmark does not need. */
  final void retire() {
    plan.retire();
  }

  @Override
  public void fill(ThreadBatch into, Workspace space) {
    batch = into;
    workspace = space;
    if (chunkInHand != nextChunk - 1) {
      load(nextChunk - 1);
    }
    into.clear();
    while (!isFull() && !into.last) {
      if (!advance()) {
        into.last = true;
        into.finalInstructions = Math.max(latest, instructions);
      }
    }
  }

  protected boolean isFull() {
    return batch.isFull();
  }

  protected final long blocksRun() {
    return earlierBlocks + block;
  }

  @Override
  protected void leaveBlock(int id) {
    lastSite = siteOf(table.lastInstruction[id]);
    stack.leave(table, id, chunk.bases, base);
    if (mode != Mode.IDLE) {
      instructions += table.instructionCount[id];
    }
  }

  protected final long siteOf(int instruction) {
    return instruction == NO_INSTRUCTION ? lastSite : stack.site(instruction, workspace.stacks());
  }

  /** Moves on a little, and returns false at the end of the stream. */
  private boolean advance() {
    long lastBlock = steps >= stepLimit ? blockLimit : Long.MAX_VALUE;
    if (blocksRun() >= lastBlock) {
      return false;
    } else if (block == chunk.blockCount && nextChunk < chunkCount) {
      readChunk();
    } else if (plan.position <= Step.position(blocksRun(), access)) {
      return takeStep();
    } else if (block == chunk.blockCount) {
      return false;
    } else {
      long end = Math.min(Step.blockOf(plan.position), lastBlock);
      advanceTowards((int) Math.min(chunk.blockCount, end - earlierBlocks));
    }
    return true;
  }

  private void readChunk() {
    earlierBlocks += chunk.blockCount;
    load(nextChunk++);
    block = 0;
    base = 0;
  }

  private void load(int index) {
    chunkInHand = index;
    if (index < 0) {
      chunk = new Chunk();
    } else {
      workspace.reader().read(thread, index, chunk);
      chunk.reserve(0, chunk.baseCount + 1, 0, 0);
    }
  }

  private boolean takeStep() {
    Step step = plan.step;
    switch (step) {
      case CUT -> {
        return false;
      }
      case MODE, CHECK, FLAGS, RANGE -> {
        if (shape(step, plan.arguments, 0)) {
          plan.next();
        }
        return true;
      }
      case EARLY_READ -> shape(step, plan.arguments, 0);
      case INSTRUCTIONS -> instructions += plan.argument(Argument.COUNT);
      default -> {
        if (step != Step.TURN || followsTurns) {
          if (steps >= stepLimit) {
            return false;
          }
          steps++;
          batch.addStep(plan, awaitsMemory() ? siteOfAccess() : lastSite, time());
        }
      }
    }
    afterEarlyRead = step == Step.EARLY_READ;
    plan.next();
    return true;
  }

  /** The instructions before the current point, which may lie inside a block. */
  protected final long time() {
    long time = instructions;
    if (block < chunk.blockCount && mode != Mode.IDLE) {
      int id = chunk.blocks[block];
      int index = Math.min(access, table.accessCount(id) - 1);
      if (index >= 0 && (access > 0 || plan.position != Step.position(blocksRun(), 0))) {
        time += BlockTable.instructionsBefore(table.words[table.firstAccess[id] + index]);
      }
    }
    latest = Math.max(latest, time);
    return time;
  }

  /** A step has the site of the block before it, but a wait for memory belongs to its access. */
  private boolean awaitsMemory() {
    return plan.step == Step.AWAIT
        && plan.argument(Argument.REASON) == Step.DEPENDENCE
        && block < chunk.blockCount
        && access < table.accessCount(chunk.blocks[block])
        && (afterEarlyRead || plan.isFollowedBy(Step.FLAGS));
  }

  private long siteOfAccess() {
    int index = table.firstAccess[chunk.blocks[block]] + access;
    return siteOf(BlockTable.instruction(table.words[index]));
  }
}
