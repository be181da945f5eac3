package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBits;
import java.util.function.Supplier;

/** Decodes a thread into {@link Skim}s, so that its lane has little left to do for each access. */
final class Skimmer extends BatchFiller {
  /** Steps end touches at most once in so many accesses, or short regions would make too many. */
  private static final int SHORTEST_TOUCHES = 4096;

  private final Supplier<BatchFiller> bookmarks;
  private final BlockTemplate[] templates;
  private final Skim.Grain grain;

  // Set for the length of a fill.
  @SuppressWarnings("NullAway.Init")
  private Skim skim;

  private int accesses;
  private long segmentEnd;
  private int stepsBeforeSegment;
  private int touchesBegan;
  private boolean hasOpenTouchesBeforeStep;

  Skimmer(
      Plan plan,
      int thread,
      BlockTemplate[] templates,
      Skim.Grain grain,
      Supplier<BatchFiller> bookmarks) {
    super(plan, thread, Schedule.LOGICAL);
    this.templates = templates;
    this.grain = grain;
    this.bookmarks = bookmarks;
  }

  @Override
  public void fill(ThreadBatch into, Workspace space) {
    skim = into.skim == null ? new Skim() : into.skim;
    into.skim = skim;
    skim.clear();
    BatchFiller bookmark = bookmarks.get();
    bookmark.standAt(this);
    bookmark.retire();
    skim.bookmark = bookmark;
    accesses = 0;
    stepsBeforeSegment = -1;
    touchesBegan = 0;
    hasOpenTouchesBeforeStep = false;
    super.fill(into, space);
    skim.mark(blocksRun(), accesses);
  }

  @Override
  protected boolean isFull() {
    return batch.isFull() || skim.isFull() || accesses >= grain.batchAccesses();
  }

  /** A block with unchecked accesses is left to the slow way. */
  @Override
  protected boolean passBlocks(int end) {
    int first = block;
    if (!isMuted()) {
      enterSegment(table.lastInstruction[chunk.blocks[first]]);
      skimBlocks(end, chunk.blocks, chunk.bases);
    }
    return block > first;
  }

  private void skimBlocks(int end, int[] ids, long[] bases) {
    long kind = mode == Mode.UNCHECKED ? Skim.NOT_DATA : 0;
    Skim into = skim;
    long time = instructions;
    int place = block;
    int firstBase = base;
    for (; place < end && time < segmentEnd; place++) {
      BlockTemplate template = templates[ids[place]];
      if (template.hasUnchecked) {
        break;
      }
      if (kind == 0) {
        addNarrowStores(template, bases, firstBase);
      }
      for (BlockTemplate.Group group = template.firstGroup; group != null; group = group.next) {
        long address = group.address(bases, firstBase);
        if (group.happensAt(address)) {
          into.add(address, group.read, group.written, group.width, kind);
        }
      }
      if (place == end - 1) {
        lastSite = siteOf(table.lastInstruction[ids[place]]);
      }
      if (template.movesStack) {
        stack.leave(table, ids[place], bases, firstBase);
      }
      time += Drafts.duration(template.duration);
      accesses += template.accessCount;
      firstBase += template.baseCount;
    }
    instructions = time;
    block = place;
    base = firstBase;
  }

  private void addNarrowStores(BlockTemplate template, long[] bases, int firstBase) {
    for (BlockTemplate.Access next = template.firstNarrowStore; next != null; next = next.next) {
      long address = next.address(bases, firstBase);
      if (next.happensAt(address)) {
        skim.addNarrowStore(address, AccessBits.size((int) next.draft));
      }
    }
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    enterSegment(instruction == NO_INSTRUCTION ? CallTree.instructionOf(lastSite) : instruction);
    if (Skim.isNarrowStore(bits)) {
      skim.addNarrowStore(address, AccessBits.size(bits));
    }
    long bytes = ByteMasks.of(0, AccessBits.size(bits));
    boolean writes = AccessBits.isWrite(bits);
    skim.add(
        address,
        writes ? 0 : bytes,
        writes ? bytes : 0,
        AccessBits.size(bits),
        AccessBits.isData(bits) ? 0 : Skim.NOT_DATA);
    accesses++;
  }

  private void enterSegment(int instruction) {
    boolean followsStep = batch.stepCount != stepsBeforeSegment;
    hasOpenTouchesBeforeStep |= followsStep && accesses > touchesBegan;
    if (hasOpenTouchesBeforeStep && accesses >= touchesBegan + SHORTEST_TOUCHES) {
      skim.endTouches();
      touchesBegan = accesses;
      hasOpenTouchesBeforeStep = false;
    }
    if (followsStep || (instructions >= segmentEnd && access == 0)) {
      stepsBeforeSegment = batch.stepCount;
      segmentEnd = instructions + grain.segmentInstructions();
      skim.mark(blocksRun(), accesses);
      batch.addAccess(batch.count, 1, CallTree.site(0, instruction), time());
    }
  }
}
