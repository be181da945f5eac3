package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.dataflow.LoadTracker;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import org.jspecify.annotations.Nullable;

/** Expands every access of a thread. */
final class ThreadDecoder extends BatchFiller {
  /** A backward jump further than this is a tail call, not a loop. */
  private static final long MAX_LOOP_BYTES = 1 << 14;

  private static final long LATEST_START = Drafts.of(0, Drafts.LATEST_START, 0);

  private final @Nullable LoadTracker loads;
  private final BlockTemplate[] templates;
  private long jumpPc;
  private int backEdge;

  /** Where the span that is being drafted has got to: an index, and a draft with no instruction. */
  private int drafted;

  private long draftedTime;

  ThreadDecoder(
      Plan plan,
      int thread,
      Schedule schedule,
      BlockTemplate[] templates,
      @Nullable BlockFlows flows) {
    super(plan, thread, schedule);
    this.templates = templates;
    loads = flows == null ? null : new LoadTracker(flows);
  }

  @Override
  protected boolean passBlocks(int end) {
    if (isMuted()) {
      return false;
    }
    int firstBlock = block;
    int firstIndex = batch.count;
    for (int from = -1; from < block && block < end && !batch.isFull(); ) {
      from = block;
      drafted = batch.count;
      draftedTime = backEdge;
      draftBlocks(end, chunk.blocks, chunk.bases, batch.addresses, batch.drafts);
      if (block > from) {
        endSpan(chunk.blocks[block - 1]);
      }
    }
    for (int i = firstIndex; mode == Mode.UNCHECKED && i < batch.count; i++) {
      batch.drafts[i] |= AccessBits.UNCHECKED;
    }
    LoadTracker tracker = tracker();
    for (int at = firstBlock, index = firstIndex; tracker != null && at < block; at++) {
      index = tracker.wholeBlock(index, chunk.blocks[at]);
    }
    return block > firstBlock;
  }

  private void endSpan(int lastBlock) {
    long stackSite = stack.site(0, workspace.stacks());
    batch.addSpan(drafted, stackSite, instructions);
    instructions += Drafts.duration(draftedTime);
    backEdge = (int) draftedTime & AccessBits.AFTER_BACK_EDGE;
    lastSite = stackSite | table.lastInstruction[lastBlock];
    stack.leave(table, lastBlock, chunk.bases, base - table.baseCount[lastBlock]);
  }

  /**
   * Drafts the blocks of one span. It stops short of one that has no room, or a masked access. It
   * calls nothing that is not inlined, so that its values stay in registers.
   */
  private void draftBlocks(int end, int[] ids, long[] bases, long[] addresses, long[] drafts) {
    int index = drafted;
    long time = draftedTime;
    for (int place = block; place < end && time <= LATEST_START; place++) {
      BlockTemplate template = templates[ids[place]];
      if (index + template.accessCount > batch.capacity) {
        return;
      } else if (isBackEdgeTo(template.firstPc)) {
        time |= AccessBits.AFTER_BACK_EDGE;
      }
      for (BlockTemplate.Access next = template.first; next != null; next = next.next, index++) {
        long address = next.address(bases, base);
        if (!next.happensAt(address)) {
          return;
        }
        addresses[index] = address;
        drafts[index] = next.draft + time;
        time &= ~AccessBits.AFTER_BACK_EDGE;
      }
      time += template.duration;
      draftedTime = time;
      drafted = index;
      jumpPc = template.jumpPc;
      base += template.baseCount;
      block = place + 1;
      if (template.movesStack) {
        return;
      }
    }
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    boolean foreign = instruction == NO_INSTRUCTION;
    batch.addAccess(address, foreign ? bits : bits | backEdge, siteOf(instruction), time());

    backEdge = foreign ? backEdge : 0;
    LoadTracker tracker = tracker();
    if (tracker != null && foreign) {
      tracker.foreignAccess(batch.count - 1);
    } else if (tracker != null) {
      tracker.access(batch.count - 1, chunk.blocks[block], access);
    }
  }

  @Override
  protected void enterBlock(int id) {
    backEdge = isBackEdgeTo(table.firstPc[id]) ? AccessBits.AFTER_BACK_EDGE : backEdge;
  }

  private boolean isBackEdgeTo(long pc) {
    return jumpPc > pc && jumpPc - pc < MAX_LOOP_BYTES;
  }

  @Override
  protected void leaveBlock(int id) {
    if (loads != null) {
      loads.leave(id);
    }
    super.leaveBlock(id);
    jumpPc = table.jumpPc[id];
  }

  /** Null unless dependences are wanted. */
  private @Nullable LoadTracker tracker() {
    if (loads != null) {
      if (batch.dependences == null) {
        batch.dependences = new LoadDependences(batch.drafts.length);
      }
      loads.writeTo(batch.addresses, batch.drafts, batch.dependences);
    }
    return loads;
  }
}
