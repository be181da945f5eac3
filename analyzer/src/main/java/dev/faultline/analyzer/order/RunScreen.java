package dev.faultline.analyzer.order;

import dev.faultline.analyzer.order.atomics.WatchedMemory;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.plan.AccessGroups;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.Runs;

/**
 * Tells from a folded stretch's runs whether {@link BlockRules} would find only checked data in it.
 */
final class RunScreen {
  private final BlockTable table;
  private final AccessGroups.ByteVisitor anyWatch;
  private final AccessGroups.ByteVisitor anyPrivate;

  RunScreen(BlockTable table, WatchedMemory watched, AddressSpace memory) {
    this.table = table;
    anyWatch = watched::minds;
    anyPrivate =
        (address, touched, written) ->
            !memory.isPublic(
                address,
                address + Long.SIZE - 1 - Long.numberOfLeadingZeros(touched),
                written != 0);
  }

  /** Takes the features that would make a block need a look. */
  boolean arePlain(Runs runs, int notable, boolean watching) {
    int present = notable == 0 ? 0 : notable & table.featuresOf(runs);
    if ((present & ~BlockTable.GUARDS_PRIVATE_DATA) != 0) {
      return false;
    }
    // The runtime's own atomics do not count as watching.
    boolean hasRuntimeCode = present != 0;
    if ((watching || hasRuntimeCode)
        && table.groups.findRun(runs, 0, runs.size, anyWatch) < runs.size) {
      return false;
    }
    return !hasRuntimeCode || !mayTouchPrivateData(runs);
  }

  private boolean mayTouchPrivateData(Runs runs) {
    for (int at = 0; at < runs.size; at += Runs.WORDS) {
      int features = table.features[Runs.block(runs.words[at + Runs.HEAD])];
      if ((features & BlockTable.GUARDS_PRIVATE_DATA) != 0
          && table.groups.findRun(runs, at, at + Runs.WORDS, anyPrivate) == at) {
        return true;
      }
    }
    return false;
  }
}
