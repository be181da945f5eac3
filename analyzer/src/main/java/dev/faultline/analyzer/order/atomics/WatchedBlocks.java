package dev.faultline.analyzer.order.atomics;

import java.util.Arrays;
import dev.faultline.analyzer.plan.BlockTable;

/** Tells whether a block may touch watched memory, mostly without working out its addresses. */
public final class WatchedBlocks {
  /** The anchor of a block whose accesses lie too far from their bases, or from each other. */
  private static final long SCATTERED = -1;

  private final BlockTable table;
  private final WatchedMemory watched;

  /** For each block, an address near all its constant ones, which counts as one more base. */
  private long[] anchors = {};

  public WatchedBlocks(BlockTable table, WatchedMemory watched) {
    this.table = table;
    this.watched = watched;
    }

/** Takes in the table's further blocks. */
public void addCode() {
int known = anchors.length;
anchors = Arrays.copyOf(anchors, table.baseCount.length);
for (int block = known; block < anchors.length; block++) {
      anchors[block] = anchorOf(block);
    }
  }

  public boolean mayTouch(int block, long[] bases, int firstBase) {
    boolean near = anchors[block] == SCATTERED || watched.mayBeNear(anchors[block]);
    for (int i = firstBase, end = i + table.baseCount[block]; i != end; i++) {
      near |= watched.mayBeNear(bases[i]);
    }
    return near && hasWatchedAccess(block, bases, firstBase);
  }

  private boolean hasWatchedAccess(int block, long[] bases, int firstBase) {
    boolean found = false;
    for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
      found |= watched.mayContain(table.address(access, bases, firstBase));
    }
    return found;
  }

  private long anchorOf(int block) {
    long anchor = 0;
    for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
      long distance = table.offsets[access];
      if (BlockTable.isConstant(table.words[access])) {
        anchor = anchor == 0 ? distance : anchor;
        distance -= anchor;
      }
      if (distance < -WatchedMemory.NEAR || distance > WatchedMemory.NEAR) {
        return SCATTERED;
      }
    }
    return anchor;
  }
}
