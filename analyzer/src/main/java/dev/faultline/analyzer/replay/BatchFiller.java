package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;

/** A walk that fills batches. It keeps the thread's time, and a subclass its call stack. */
public abstract class BatchFiller extends ThreadWalk {
  // These two are set for the length of a fill.
  @SuppressWarnings("NullAway.Init")
  protected ThreadBatch batch;

  @SuppressWarnings("NullAway.Init")
  protected Workspace workspace;

  /** Before the current block. */
  protected long instructions;

  /** The last instruction of the block before the next step, with the stack that it ran in. */
  protected long lastSite;

  private final boolean followsTurns;

  /** The time of the latest access or step that lay inside a block. */
  private long latest;

  private boolean afterEarlyRead;

  protected BatchFiller(Plan plan, int thread, Schedule schedule) {
    super(plan, thread);
    followsTurns = schedule == Schedule.RECORDED;
  }

  /** The site of an instruction in the current stack. */
  protected abstract long siteIn(int instruction);

  /** Gives the site of a block's last instruction, and follows its call or return, if any. */
  protected abstract long endBlock(int id);

  protected void beginBatch() {}

  protected void endBatch(boolean last) {}

  /** The stream is over. Returns false to be called again, with room in the batch. */
  protected boolean finish() {
    return true;
  }

  final void fill(ThreadBatch into, Workspace space) {
    batch = into;
    workspace = space;
    into.clear();
    beginBatch();
    while (!into.isFull() && !into.last) {
      if (!advance(space) && finish()) {
        into.last = true;
        into.finalInstructions = Math.max(latest, instructions);
      }
    }
    endBatch(into.last);
  }

  @Override
  protected void leaveBlock(int id) {
    lastSite = endBlock(id);
    if (plan.mode != Mode.IDLE) {
      instructions += table.instructionCount[id];
    }
  }

  @Override
  protected boolean passStep() {
    Step step = plan.step;
    if (step == Step.INSTRUCTIONS) {
      instructions += plan.argument(Argument.COUNT);
    } else if (step != Step.EARLY_READ && (step != Step.TURN || followsTurns)) {
      batch.addStep(plan, awaitsMemory() ? siteOfAccess() : lastSite, time());
    }
    afterEarlyRead = step == Step.EARLY_READ;
    return true;
  }

  protected final long siteOf(int instruction) {
    return instruction == NO_INSTRUCTION ? lastSite : siteIn(instruction);
  }

  /** The instructions before the current point, which may lie inside a block. */
  protected final long time() {
    long time = instructions;
    if (block < chunk.blockCount && plan.mode != Mode.IDLE) {
      int id = chunk.blocks[block];
      int index = Math.min(access, table.accessCount(id) - 1);
      if (index >= 0 && (access > 0 || !isStepBetweenBlocks())) {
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
