package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongLongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A part of one thread's stream, between two steps. Points in a stream are given as {@link
 * dev.faultline.analyzer.plan.StepStream.Reader#progress}.
 */
final class Stretch {
  static final long END_OF_STREAM = Long.MAX_VALUE;

  final int thread;

  /** Sorts stretches so that each comes after those that it follows. */
  long sequence;

  /** For each thread, the point up to which all of it is over before this stretch begins. */
  long[] known;

  final long start;
  long end = END_OF_STREAM;
  @Nullable Stretch next;

  private @Nullable LongLongHashMap contendedByPage;

  Stretch(int thread, long start, long[] known, long sequence) {
    this.thread = thread;
    this.start = start;
    this.known = known;
    this.sequence = sequence;
  }

  /** Whether an earlier stretch happens before this one, and has no region open by then. */
  boolean follows(Stretch earlier) {
    return earlier.thread == thread || known[earlier.thread] >= earlier.end;
  }

  void contend(long page, long lines) {
    if (contendedByPage == null) {
      contendedByPage = new LongLongHashMap();
    }
    contendedByPage.put(page, contendedByPage.get(page) | lines);
  }

  /** Pages, each followed by its contended lines. */
  long[] contendedLines() {
    LongArrayList pairs = new LongArrayList(0);
    if (contendedByPage != null) {
      for (var page : contendedByPage) {
        pairs.add(page.key, page.value);
      }
    }
    return pairs.toArray();
  }
}
