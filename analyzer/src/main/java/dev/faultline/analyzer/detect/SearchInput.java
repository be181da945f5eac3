package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.AccessGroups;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.models.schemes.hb.SuspectFinder;
import dev.faultline.trace.event.Runs;

/** Outside critical sections the order of accesses does not matter, so it passes them in groups. */
final class SearchInput extends DetectorInput implements AccessGroups.ByteVisitor {
  private final SuspectFinder finder;

  SearchInput(BlockTable table, SuspectFinder finder) {
    super(table, false, finder.watcher());
    this.finder = finder;
  }

  @Override
  void addFolded(Cursor cursor, Runs distinct, int state, WalkBatch to) {

    int from = to.chunk.runs.size;
    to.chunk.runs.addAll(distinct);
    to.addStep(cursor.thread, state, to.end(), WalkBatch.FOLDED, from, to.chunk.runs.size, 0);
  }

  @Override
  void takeFolded(long from, long to) {
    if (mode == Mode.CHECKED) {
      deliver();
      finder.switchTo(thread);
      table.groups.visitChecked(chunk.runs, (int) from, (int) to, this);
    }
  }

  @Override
  public boolean visit(long address, long read, long written) {
    finder.add(address, read, written);
    return false;
  }

  @Override
  protected boolean passBlocks(int end) {
    if (holdsLock || mode != Mode.CHECKED) {
      return super.passBlocks(end);
    }
    deliver();
    SuspectFinder target = finder;
    target.switchTo(thread);
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int[] baseCount = table.baseCount;
    int[] first = table.groups.first;
    long[] words = table.groups.words.buffer;
    int firstBase = base;
    for (int place = block; place < end; place++) {
      int id = ids[place];
      for (int at = first[id], to = first[id + 1]; at != to; at += AccessGroups.WORDS) {
        long address = AccessGroups.address(words, at, bases, firstBase);
        long read = words[at + AccessGroups.READ];
        long written = words[at + AccessGroups.WRITTEN];
        if ((read | written) != 0) {
          target.add(address, read, written);
        }
      }
      firstBase += baseCount[id];
    }
    block = end;
    base = firstBase;
    return true;
  }
}
