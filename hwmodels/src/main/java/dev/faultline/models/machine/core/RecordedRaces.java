package dev.faultline.models.machine.core;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.trace.event.AccessBits;
import java.util.List;

/**
 * The races of a recording that steer its threads: those on a word whose racy value reaches a
 * branch or an address. A thread keeps its recorded path only if their order is kept. Accesses are
 * numbered from 0 in each thread, as replay offers them.
 *
 * @param words the steering words, as addresses shifted right by {@link #WORD_SHIFT}
 * @param edges for each thread, {@link #EDGE_FIELDS} numbers for each of its accesses that follows
 *     one of another thread: its own number, that thread, and that access's number. They ascend.
 */
public record RecordedRaces(LongHashSet words, List<LongArrayList> edges) {
  public static final int WORD_SHIFT = 2;
  public static final int EDGE_FIELDS = 3;

  /** Whether an access touches any of some words. */
  public static boolean touches(LongHashSet words, long address, int bits) {
    long last = (address + AccessBits.size(bits) - 1) >>> WORD_SHIFT;
    for (long word = address >>> WORD_SHIFT; word <= last; word++) {
      if (words.contains(word)) {
        return true;
      }
    }
    return false;
  }
}
