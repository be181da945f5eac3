package dev.faultline.models.schemes.hb;

import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.trace.address.RangeMap;

/**
 * The bytes of freed heap blocks that have not been given out again, and which of them get used.
 */
final class FreedBytes {
  final SuspectWords used = new SuspectWords();

  /** Blocks that are too long for their pages to be made. */
  private final RangeMap<Boolean> longBlocks = new RangeMap<>();

  private final PageTable<SuspectPage> pages;
  private final PageTable.RangeVisitor<SuspectPage> marker =
      (page, from, to) -> page.setFreed(from, to, true);
  private final PageTable.RangeVisitor<SuspectPage> clearer =
      (page, from, to) -> page.setFreed(from, to, false);
  private boolean hasLongBlocks;
  private boolean hasAny;

  FreedBytes(PageTable<SuspectPage> pages) {
    this.pages = pages;
  }

  /** A short block has its pages by now. */
  void add(long address, long length, boolean isLong) {
    hasAny = true;
    hasLongBlocks |= isLong;
    if (isLong) {
      longBlocks.put(address, address + length, true);
    }
    set(address, length, true);
  }

  void remove(long address, long length) {
    if (hasLongBlocks) {
      longBlocks.remove(address, address + length);
    }
    set(address, length, false);
  }

  boolean isEmpty() {
    return !hasAny;
  }

  /** Gives a new page its part of the long blocks. */
  void fill(SuspectPage page, long address, long end) {
    for (RangeMap.Range<Boolean> block : longBlocks.overlapping(address, end)) {
      page.setFreed(
          (int) Math.max(0, block.start() - address),
          (int) (Math.min(end, block.end()) - address),
          true);
    }
  }

  private void set(long address, long length, boolean isFreed) {
    int from = (int) address & (SuspectPage.BYTES_IN_PAGE - 1);
    if (length > SuspectPage.BYTES_IN_PAGE - from) {
      pages.visit(address, length, isFreed ? marker : clearer);
      return;
    }
    SuspectPage page = pages.find(address);
    if (page != null) {
      page.setFreed(from, from + (int) length, isFreed);
    }
  }
}
