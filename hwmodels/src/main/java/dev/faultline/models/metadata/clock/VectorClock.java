package dev.faultline.models.metadata.clock;

import java.util.Arrays;

/**
 * A vector clock that stays cheap with tens of thousands of threads. Absent entries are 0.
 *
 * <p>The first threads' entries lie in a private array, which is all that most programs need. The
 * rest lie in immutable chunks that clocks share, and a join skips the chunks that both sides have.
 */
public final class VectorClock {
  private static final int CHUNK_SHIFT = 6;
  private static final int CHUNK = 1 << CHUNK_SHIFT;
  private static final long[] ZEROS = new long[CHUNK];
  private static final long[] NO_HEAD = {};
  private static final long[][] NO_TAIL = {};

  private long[] head = NO_HEAD;
  private long[][] tail = NO_TAIL;

  public long get(int thread) {
    if (thread < head.length) {
      return head[thread];
    }
    int chunk = (thread >>> CHUNK_SHIFT) - 1;
    return chunk >= 0 && chunk < tail.length ? tail[chunk][thread & (CHUNK - 1)] : 0;
  }

  public void set(int thread, long time) {
    if (thread < CHUNK) {
      growHead(thread + 1);
      head[thread] = time;
      return;
    }
    int chunk = (thread >>> CHUNK_SHIFT) - 1;
    growTail(chunk + 1);
    tail[chunk] = tail[chunk].clone();
    tail[chunk][thread & (CHUNK - 1)] = time;
  }

  /** Raises each entry to at least the other clock's. */
  public void join(VectorClock other) {
    growHead(other.head.length);
    for (int thread = 0; thread < other.head.length; thread++) {
      head[thread] = Math.max(head[thread], other.head[thread]);
    }
    growTail(other.tail.length);
    for (int chunk = 0; chunk < other.tail.length; chunk++) {
      if (tail[chunk] != other.tail[chunk] && other.tail[chunk] != ZEROS) {
        tail[chunk] = join(tail[chunk], other.tail[chunk]);
      }
    }
  }

  /** Whether it is plain, without a look into the chunks, that a join would change nothing. */
  public boolean covers(VectorClock other) {
    if (other.head.length > head.length || other.tail.length > 0) {
      return false;
    }
    for (int thread = 0; thread < other.head.length; thread++) {
      if (head[thread] < other.head[thread]) {
        return false;
      }
    }
    return true;
  }

  public VectorClock copy() {
    VectorClock copy = new VectorClock();
    copy.join(this);
    return copy;
  }

  public void clear() {
    Arrays.fill(head, 0);
    tail = NO_TAIL;
  }

  /** Prefers either argument to a new chunk, so that sharing spreads. */
  private static long[] join(long[] mine, long[] theirs) {
    if (mine == ZEROS || covers(theirs, mine)) {
      return theirs;
    }
    if (covers(mine, theirs)) {
      return mine;
    }
    long[] both = new long[CHUNK];
    for (int i = 0; i < CHUNK; i++) {
      both[i] = Math.max(mine[i], theirs[i]);
    }
    return both;
  }

  private static boolean covers(long[] later, long[] earlier) {
    for (int i = 0; i < CHUNK; i++) {
      if (later[i] < earlier[i]) {
        return false;
      }
    }
    return true;
  }

  private void growHead(int length) {
    if (head.length < length) {
      head = Arrays.copyOf(head, length);
    }
  }

  private void growTail(int length) {
    int old = tail.length;
    if (old < length) {
      tail = Arrays.copyOf(tail, length);
      Arrays.fill(tail, old, length, ZEROS);
    }
  }
}
