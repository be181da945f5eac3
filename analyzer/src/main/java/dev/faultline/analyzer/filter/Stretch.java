package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * A part of one thread's stream, between two steps. Points in a stream are given as {@link
 * dev.faultline.analyzer.plan.StepStream.Reader#progress}.
 */
final class Stretch {
  static final long END_OF_STREAM = Long.MAX_VALUE;
  private static final long[] NOTHING = {};

  final int thread;

  /** Sorts stretches so that each comes after those that it follows. */
  long sequence;

  /** The highest sequence of a stretch that does not follow this one, or else -1. */
  long lastRival = -1;

  /** For each thread, the point up to which all of it is over before this stretch begins. */
  long[] known;

  final long start;
  long end = END_OF_STREAM;
  @Nullable Stretch next;

  private @Nullable LongArrayList contended;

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

  /** Some lines of a page are contended from this stretch through a later one of its thread. */
  void contend(long page, long lines, Stretch last) {
    if (contended == null) {
      contended = new LongArrayList();
    }
    contended.add(page, lines, last.start);
  }

  /** The contention that begins here: each page, its lines, and the start of its last stretch. */
  long[] contendedLines() {
    return contended == null ? NOTHING : contended.toArray();
  }
}
