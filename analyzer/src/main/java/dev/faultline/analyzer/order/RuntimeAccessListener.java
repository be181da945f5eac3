package dev.faultline.analyzer.order;

import dev.faultline.analyzer.order.walk.Cursor;

/** Hears of an access by the C or C++ runtime, in the cursor's next block. */
@FunctionalInterface
public interface RuntimeAccessListener {
  /** Takes the access as a word of the block table. */
  void hear(Cursor cursor, long word, long address);
}
