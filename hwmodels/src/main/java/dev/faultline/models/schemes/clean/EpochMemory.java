package dev.faultline.models.schemes.clean;

import dev.faultline.models.metadata.shadow.PageTable;

/** The epoch area. */
final class EpochMemory {
  /** No thread has clock 0. It happens before everything, so its check needs no vector clock. */
  static final int NEVER_WRITTEN = 0;

  private final PageTable<EpochPage> pages;

  EpochMemory(Design design) {
    int lineShift = design.machine().lineShift();
    boolean compacts = design.layout() == Design.Layout.COMPACT;
    pages = new PageTable<>(EpochPage.SHIFT, address -> new EpochPage(lineShift, compacts));
  }

  EpochPage page(long address) {
    return pages.get(address);
  }

  boolean isExpanded(long address) {
    EpochPage page = pages.find(address);
    return page != null && page.expanded(EpochPage.offset(address)) != null;
  }

  int epochAt(long address) {
    return page(address).epochAt(EpochPage.offset(address));
  }

  long siteAt(long address) {
    return page(address).siteAt(EpochPage.offset(address));
  }

  void forget(long address, long length) {
    pages.visit(address, length, EpochMemory::forgetPart);
  }

  void clear() {
    pages.clear();
  }

  private static boolean forgetPart(EpochPage page, int from, int to) {
    boolean partly = to - from < EpochPage.BYTES;
    if (partly) {
      page.forget(from, to);
    }
    return partly;
  }
}
