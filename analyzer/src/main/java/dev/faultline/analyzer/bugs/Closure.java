package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntHashSet;
import com.carrotsearch.hppc.IntIntHashMap;
import java.util.IdentityHashMap;

/**
 * All that must run before some points: the sync-preserving closure of "Sound Dynamic Deadlock
 * Prediction in Linear Time", PLDI 2023. Of two critical sections in it that exclude each other,
 * the earlier one must end. It only grows, so all its uses together take one pass over the log.
 */
final class Closure {
  /** The sections on one lock that need not have ended. */
  private static final class Open {
    int writer = SyncLog.NONE;
    final IntArrayList readers = new IntArrayList(0);
    int latest = SyncLog.NONE;

    // Whether a thread will take it after all else, in any mode and for writing.
    boolean isClaimed;
    boolean isClaimedAlone;
  }

  /** The entries that it has looked at. */
  long work;

  private final SyncLog log;
  private final IntIntHashMap wanted = new IntIntHashMap();
  private final IntIntHashMap done = new IntIntHashMap();
  private final IntArrayList behind = new IntArrayList();
  private final IntHashSet sources = new IntHashSet();
  private final IdentityHashMap<Locks.Lock, Open> open = new IdentityHashMap<>();
  private boolean isImpossible;

  Closure(SyncLog log) {
    this.log = log;
  }

  /** The lock must be free for this hold in the end. It comes before any point is added. */
  void claim(Locks.Hold hold) {
    openOf(hold.lock).isClaimed = true;
    openOf(hold.lock).isClaimedAlone |= !hold.isShared;
  }

  /** How far a thread must run. */
  int reach(int thread) {
    return isImpossible ? SyncLog.NEVER : wanted.get(thread);
  }

  void add(int thread, int point) {
    want(thread, point);
    while (!behind.isEmpty() && !isImpossible) {
      int next = behind.removeLast();
      IntArrayList entries = log.entriesOf(next);
      int at = done.get(next);
      for (; at < wanted.get(next); at++, work++) {
        if (entries.get(at) < 0) {
          addSection(~entries.get(at));
        } else {
          addSources(entries.get(at));
        }
      }
      done.put(next, at);
    }
  }

  private void want(int thread, int point) {
    if (point == SyncLog.NEVER) {
      isImpossible = true;
    } else if (point > wanted.get(thread)) {
      wanted.put(thread, point);
      behind.add(thread);
    }
  }

  private void addSources(int latest) {
    for (int source = latest;
        source != SyncLog.NONE && sources.add(source);
        source = log.sourceBefore.get(source)) {
      want(log.sourceThread.get(source), log.sourcePoint.get(source));
      work++;
    }
  }

  private void addSection(int number) {
    SyncLog.Section section = log.sections.get(number);
    Open others = openOf(section.lock);
    boolean isFollowed =
        section.isShared
            ? others.isClaimedAlone || number < others.writer
            : others.isClaimed || number < others.latest;
    if (isFollowed) {
      finish(number);
    }
    if (others.writer != SyncLog.NONE && others.writer < number) {
      finish(others.writer);
    }
    others.latest = Math.max(others.latest, number);
    if (section.isShared) {
      if (!isFollowed) {
        others.readers.add(number);
      }
      return;
    }
    others.writer = Math.max(others.writer, number);
    for (int i = others.readers.size() - 1; i >= 0; i--, work++) {
      if (others.readers.get(i) < number) {
        finish(others.readers.removeAt(i));
      }
    }
  }

  private void finish(int number) {
    want(log.sections.get(number).thread, log.sections.get(number).end);
  }

  private Open openOf(Locks.Lock lock) {
    return open.computeIfAbsent(lock, unused -> new Open());
  }
}
