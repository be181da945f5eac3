package dev.faultline.analyzer.filter;

import java.util.ArrayList;
import java.util.List;

/**
 * Each thread's latest stretches on one page, against which a further stretch is compared. A
 * thread's older ones are folded into one use.
 */
final class PageUses {
  private static final int USES_PER_THREAD = 3;

  /** What one stretch did, in sets of lines. */
  private static final class Use {
    final Stretch stretch;

    /** Whether it also stands for earlier stretches. */
    boolean folded;

    long accessed;

    /** Written, or given a new life. */
    long changed;

    /**
     * In a thread's latest use: all that the thread has had, and what others have written since.
     */
    long had;

    long lost;

    Use(Stretch stretch) {
      this.stretch = stretch;
    }
  }

  final long number;
  long alwaysContended;
  private final List<Use> uses = new ArrayList<>(1);
  private long written;
  private long usedByMany;
  private long mayMiss;

  PageUses(long number) {
    this.number = number;
  }

  /** The lines that two threads use and somebody writes. */
  long shared() {
    return written & usedByMany;
  }

  /** Those of them that a thread may use again after another has written them. */
  long takenBack() {
    return shared() & mayMiss;
  }

  void access(Stretch stretch, long lines, boolean write) {
    written |= write ? lines : 0;
    add(stretch, lines, write ? lines : 0);
  }

  void forget(Stretch stretch, long lines) {
    add(stretch, 0, lines);
  }

  private void add(Stretch stretch, long accessed, long changed) {
    Use latest = null;
    int own = 0;
    for (int i = 0; i < uses.size(); i++) {
      Use use = uses.get(i);
      if (use.stretch.thread == stretch.thread) {
        latest = use;
        own++;
        continue;
      }
      usedByMany |= use.accessed & accessed;
      use.lost |= use.had & changed & accessed;
      long conflicts = (use.changed & (accessed | changed)) | (use.accessed & changed);
      if (conflicts != 0 && !stretch.follows(use.stretch)) {
        stretch.contend(number, conflicts);
        use.stretch.contend(number, conflicts);
        mayMiss |= conflicts;
        alwaysContended |= use.folded ? conflicts : 0;
      }
    }
    if (latest == null || latest.stretch != stretch) {
      if (own == USES_PER_THREAD) {
        foldOldest(stretch.thread);
      }
      Use earlier = latest;
      latest = new Use(stretch);
      uses.add(latest);
      if (earlier != null) {
        latest.had = earlier.had;
        latest.lost = earlier.lost;
      }
    }
    mayMiss |= latest.lost & accessed;
    latest.had |= accessed;
    latest.accessed |= accessed;
    latest.changed |= changed;
  }

  private void foldOldest(int thread) {
    Use oldest = uses.remove(firstOf(thread));
    Use next = uses.get(firstOf(thread));
    next.folded = true;
    next.accessed |= oldest.accessed;
    next.changed |= oldest.changed;
  }

  private int firstOf(int thread) {
    int place = 0;
    while (uses.get(place).stretch.thread != thread) {
      place++;
    }
    return place;
  }
}
