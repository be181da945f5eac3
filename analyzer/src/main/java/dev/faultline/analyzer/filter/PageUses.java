package dev.faultline.analyzer.filter;

import org.jspecify.annotations.Nullable;

/**
 * Each thread's latest stretches on one page, against which a further stretch is compared. A use is
 * kept while it may still meet a rival. If a thread has too many, its oldest are folded into one.
 */
final class PageUses {
  private static final int USES_PER_THREAD = 3;

  /** What a row of one thread's stretches did, in sets of lines. */
  private static final class Use {
    Stretch first;
    final Stretch last;
    long accessed;

    /** Written, or given a new life. */
    long changed;

    long contended;
    @Nullable Use earlier;

    Use(Stretch stretch, @Nullable Use earlier) {
      first = stretch;
      last = stretch;
      this.earlier = earlier;
    }
  }

  /** A thread that has come to the page. */
  private static final class User {
    final @Nullable User next;
    Use latest;

    /** All that it has had, and those of them that others have written since. */
    long had;

    long lost;

    User(Stretch stretch, @Nullable User next) {
      latest = new Use(stretch, null);
      this.next = next;
    }
  }

  final long number;
  long alwaysContended;

  /** The lines of which only some bytes began a new life. */
  long partlyRenewed;

  private @Nullable User users;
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

  /** No further stretch will come. */
  void finish() {
    for (User user = users; user != null; user = user.next) {
      retire(user.latest);
    }
  }

  private void add(Stretch stretch, long accessed, long changed) {
    User own = null;
    long contended = 0;
    for (User user = users; user != null; user = user.next) {
      if (user.latest.last.thread == stretch.thread) {
        own = user;
        continue;
      }
      usedByMany |= user.had & accessed;
      user.lost |= user.had & changed & accessed;
      for (Use use = user.latest; use != null && !stretch.follows(use.last); use = use.earlier) {
        long conflicts = (use.changed & (accessed | changed)) | (use.accessed & changed);
        use.contended |= conflicts;
        contended |= conflicts;
      }
    }
    if (own == null) {
      own = new User(stretch, users);
      users = own;
    } else if (own.latest.last != stretch) {
      own.latest = new Use(stretch, own.latest);
      shorten(own.latest);
    }
    mayMiss |= contended | (own.lost & accessed);
    own.had |= accessed;
    own.latest.accessed |= accessed;
    own.latest.changed |= changed;
    own.latest.contended |= contended;
  }

  private void shorten(Use latest) {
    Use kept = latest;
    for (int count = 1; kept.earlier != null; count++) {
      Use earlier = kept.earlier;
      if (earlier.last.lastRival < latest.last.sequence) {
        retire(earlier);
        kept.earlier = null;
      } else if (count < USES_PER_THREAD) {
        kept = earlier;
      } else {
        kept.first = earlier.first;
        kept.accessed |= earlier.accessed;
        kept.changed |= earlier.changed;
        kept.contended |= earlier.contended;
        kept.earlier = earlier.earlier;
      }
    }
  }

  /** Tells the stretches of a use, and of all before it, what is contended. */
  private void retire(Use latest) {
    for (Use use = latest; use != null; use = use.earlier) {
      if (use.contended != 0) {
        use.first.contend(number, use.contended, use.last);
      }
    }
  }
}
