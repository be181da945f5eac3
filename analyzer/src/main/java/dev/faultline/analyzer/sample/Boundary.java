package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Cut;

/**
 * A cut, with what the profile knew there.
 *
 * @param threads for each slot, its live thread or {@link #VACANT}
 * @param regions for each slot, the number of its open region
 * @param fullness for each slot that has touched a line, the share of its rough cache that is in
 *     use
 */
record Boundary(Cut cut, IntArrayList threads, IntArrayList regions, DoubleArrayList fullness) {
  static final int VACANT = -1;
}
