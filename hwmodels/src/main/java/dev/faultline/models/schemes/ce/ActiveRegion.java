package dev.faultline.models.schemes.ce;

import com.carrotsearch.hppc.LongObjectHashMap;
import java.util.ArrayList;
import java.util.List;

/** A thread's active region: what a context switch saves, and what the statistics need. */
final class ActiveRegion {
  final int thread;

  /** The local table: the pages in which it has evicted lines with local bits. */
  final List<SavedBits> localTable = new ArrayList<>();

  /** The same, by page number. */
  final LongObjectHashMap<SavedBits> savedByPage = new LongObjectHashMap<>();

  long dataAccesses;
  boolean raised;

  ActiveRegion(int thread) {
    this.thread = thread;
  }

  /** The paper's out-of-cache bit. */
  boolean isOutOfCache() {
    return !localTable.isEmpty();
  }
}
