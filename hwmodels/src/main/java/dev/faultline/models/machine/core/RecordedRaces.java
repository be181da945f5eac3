package dev.faultline.models.machine.core;

import com.carrotsearch.hppc.LongArrayList;
import java.util.List;

/**
 * The races of a recording that steer its threads: those on a word whose racy value reaches a
 * branch or an address. A thread keeps its recorded path only if their order is kept. Accesses are
 * numbered from 0 in each thread, as replay offers them.
 *
 * @param words the steering words
 * @param edges for each thread, {@link #EDGE_FIELDS} numbers for each of its accesses that follows
 *     one of another thread: its own number, that thread, and that access's number. They ascend.
 */
public record RecordedRaces(WordSet words, List<LongArrayList> edges) {
  public static final int EDGE_FIELDS = 3;
}
