package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.ThreadWalk;
import dev.faultline.analyzer.replay.Workspace;
import dev.faultline.models.filter.AccessTotals;

/**
 * Finds the lines that each stretch of one thread uses, and counts the thread's accesses. Its loops
 * are in footprint.c.
 */
final class FootprintWalk extends ThreadWalk {
  /**
   * What a stretch did to memory.
   *
   * @param used pairs of a key and a set of lines. The key is twice a page's number, plus 1 for
   *     writes.
   * @param forgotten pairs of an address and a length
   */
  @SuppressWarnings("ArrayRecordComponent") // It is handed over, and never compared.
  record StretchUse(Stretch stretch, long[] used, long[] forgotten, AccessTotals totals) {}

  @SuppressWarnings("unused") // The native loops read it.
  private final NativeBlocks blocks;

  private final NativeMemory memory;
  private final boolean countsRepeats;
  private final LongArrayList forgotten = new LongArrayList();
  private long stretchEnd;
  private boolean stretchIsOver;

  FootprintWalk(Plan plan, int thread, NativeBlocks blocks, boolean countsRepeats) {
    super(plan, thread);
    this.blocks = blocks;
    this.countsRepeats = countsRepeats;
    memory =
        new NativeMemory(this, create(blocks.memory.handle, countsRepeats), FootprintWalk::destroy);
  }

  /** Walks the thread's next stretch. */
  StretchUse walk(Stretch stretch, Workspace workspace) {
    stretchEnd = stretch.end;
    stretchIsOver = false;
    forgotten.elementsCount = 0;
    while (!stretchIsOver) {
      if (!advance(workspace)) {
        break;
      }
    }
    long[] counts = new long[3];
    long[] used = endStretch(memory.handle, counts);
    if (stretch.next == null) {
      memory.free();
    }
    AccessTotals totals = new AccessTotals(counts[0], counts[1], counts[2]);
    return new StretchUse(stretch, used, forgotten.toArray(), totals);
  }

  @Override
  protected void enterChunk() {
    load(memory.handle, chunk.blocks, chunk.blockCount, chunk.bases, chunk.baseCount);
  }

  @Override
  protected boolean passBlocks(int end, int modeBits) {
    base = markBlocks(memory.handle, block, end, base, modeBits);
    block = end;
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    markAccess(memory.handle, address, bits);
  }

  @Override
  protected boolean passStep() {
    switch (plan.step) {
      case FORGET -> forgotten.add(plan.argument(Argument.ADDRESS), plan.argument(Argument.LENGTH));
      case IMPLIED_READ, IMPLIED_WRITE, FREE, REUSE ->
          changeLines(plan.argument(Argument.ADDRESS), plan.argument(Argument.LENGTH));
      case RELEASE, UNLOCK, FORK -> {
        if (countsRepeats) {
          endEpoch(memory.handle);
        }
      }
      default -> {}
    }
    stretchIsOver = plan.progress == stretchEnd;
    return true;
  }

  /** What a call implies conflicts as a new life of its whole lines would. */
  private void changeLines(long address, long length) {
    long start = address & -Lines.BYTES;
    long rounded = (address + length - start + Lines.BYTES - 1) & -Lines.BYTES;
    int last = forgotten.size() - 2;
    if (last < 0 || forgotten.get(last) != start || forgotten.get(last + 1) != rounded) {
      forgotten.add(start, rounded);
    }
  }

  private static native long create(long blocks, boolean countsRepeats);

  private static native void destroy(long handle);

  private native void load(long handle, int[] ids, int idCount, long[] bases, int baseCount);

  /** Returns the next block's first base. */
  private native int markBlocks(long handle, int from, int to, int firstBase, int modeBits);

  private native void markAccess(long handle, long address, int bits);

  private native void endEpoch(long handle);

  /** Gives the lines used, and the fields of the stretch's {@link AccessTotals}. */
  private native long[] endStretch(long handle, long[] counts);
}
