package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongLongHashMap;
import dev.faultline.models.filter.AccessTotals;
import java.util.List;

/**
 * What the survey has found. Any number of filters may read it at once.
 *
 * @param firstStretches of each thread; they know their own contended lines
 * @param alwaysContended lines by page, for which the survey could not tell when
 * @param shared lines by page that two threads use and somebody writes, at any time
 */
record Contention(
    FlatBlocks blocks,
    List<Stretch> firstStretches,
    LongLongHashMap alwaysContended,
    LongLongHashMap shared,
    AccessTotals totals) {}
