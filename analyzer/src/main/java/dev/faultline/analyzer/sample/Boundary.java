package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Cut;

/**
 * A cut, with what the profile knew there.
 *
 * @param threads for each slot, its live thread or {@link #VACANT}
 * @param regions for each slot, the number of its open region
 * @param trusted for each slot, what {@link DoubtfulLines#trustedRegions} gave
 */
record Boundary(Cut cut, IntArrayList threads, IntArrayList regions, IntArrayList trusted) {
  static final int VACANT = -1;
}
