package dev.faultline.models.schemes.hb;

import dev.faultline.trace.address.RangeMap;

/**
 * Who allocated or freed which memory. A block may span gigabytes that have no shadow, so a page
 * takes its part of this history only when it is made.
 */
final class FreedBlocks {
  private record Freeing(long epoch, long site) {}

  private final RangeMap<Freeing> blocks = new RangeMap<>();
  private final Histories histories;

  FreedBlocks(Histories histories) {
    this.histories = histories;
  }

  void add(long address, long length, long epoch, long site) {
    blocks.put(address, address + length, new Freeing(epoch, site));
  }

  void forget(long address, long length) {
    blocks.remove(address, address + length);
  }

  ShadowPage newPage(long address) {
    ShadowPage page = new ShadowPage(address);
    // The last page of all has no end that a range could name, and no heap block.
    long end = Math.max(address, address + ShadowPage.BYTES);
    for (RangeMap.Range<Freeing> block : blocks.overlapping(address, end)) {
      int from = (int) Math.max(0, block.start() - address);
      int to = (int) Math.min(ShadowPage.BYTES, block.end() - address);
      page.splitAt(from, to);
      page.fill(
          ShadowPage.WRITES, from, to, histories.only(block.value().epoch(), block.value().site()));
    }
    return page;
  }
}
