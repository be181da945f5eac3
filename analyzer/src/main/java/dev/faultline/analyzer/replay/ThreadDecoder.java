package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.dataflow.LoadTracker;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/** Expands every access of a thread. */
final class ThreadDecoder extends BatchFiller {
  /** A backward jump further than this is a tail call, not a loop. */
  private static final long MAX_LOOP_BYTES = 1 << 14;

  private final @Nullable LoadTracker loads;
  private long jumpPc;
  private int backEdge;

  ThreadDecoder(Plan plan, int thread, Schedule schedule, @Nullable BlockFlows flows) {
    super(plan, thread, schedule);
    loads = flows == null ? null : new LoadTracker(flows);
  }

  @Override
  protected boolean passBlocks(int end) {
    if (isMuted()) {
      return false;
    }
    int modeBits = mode == Mode.UNCHECKED ? AccessBits.UNCHECKED : 0;
    LoadTracker tracker = loads;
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
      enterBlock(id);
      int flags = modeBits | backEdge;
      long stackSite = stack.site(0, workspace.stacks());
      int firstBase = base;
      int firstIndex = count;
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
      if (tracker != null) {
        trackLoads(tracker, id, firstIndex, count - firstIndex);
      }
      backEdge = flags & AccessBits.AFTER_BACK_EDGE;
      lastSite = stackSite | table.lastInstruction[id];
      stack.leave(table, id, bases, firstBase);
      instructions += table.instructionCount[id];
      jumpPc = table.jumpPc[id];
      base += table.baseCount[id];
      block++;
    }

    batch.count = count;
    return block > first;
  }

  /** Tells the tracker of the current block, of which {@code count} accesses were not masked. */
  private void trackLoads(LoadTracker tracker, int id, int firstIndex, int count) {
    if (count == table.accessCount(id) && count <= LoadTracker.MAX_WHOLE_BLOCK) {
      tracker.wholeBlock(batch, firstIndex, id);
      return;
    }
    int index = firstIndex;
    for (int i = table.firstAccess[id]; i < table.firstAccess[id + 1]; i++) {
      if (BlockTable.address(table.words[i], table.offsets[i], chunk.bases, base) >= 0) {
        tracker.access(batch, index++, id, i - table.firstAccess[id]);
      }
    }
    tracker.leave(id);
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    boolean foreign = instruction == NO_INSTRUCTION;
    batch.addAccess(address, foreign ? bits : bits | backEdge, siteOf(instruction), time());

    backEdge = foreign ? backEdge : 0;
    if (loads != null && foreign) {
      loads.foreignAccess(batch, batch.count - 1);
    } else if (loads != null) {
      loads.access(batch, batch.count - 1, chunk.blocks[block], access);
    }
  }

  @Override
  protected void enterBlock(int id) {
    long distance = jumpPc - table.firstPc[id];
    backEdge = distance > 0 && distance < MAX_LOOP_BYTES ? AccessBits.AFTER_BACK_EDGE : backEdge;
  }

  @Override
  protected void leaveBlock(int id) {
    if (loads != null) {
      loads.leave(id);
    }
    super.leaveBlock(id);
    jumpPc = table.jumpPc[id];
  }
}
