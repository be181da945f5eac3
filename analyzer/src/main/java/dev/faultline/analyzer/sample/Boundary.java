package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Cut;

/**
 * A cut, with what the profile knew there.
 *
 * @param threads for each slot, its live thread or {@link #VACANT}
 * @param regions for each slot, the number of its open region
 */
record Boundary(Cut cut, IntArrayList threads, IntArrayList regions) {
  static final int VACANT = -1;
}
