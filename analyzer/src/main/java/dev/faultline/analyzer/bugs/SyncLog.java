package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.order.walk.PerThread;
import java.util.ArrayList;
import java.util.List;

/**
 * What each thread must wait for in any schedule that takes the recorded paths. A thread's entries
 * are its critical sections, and its needs: the releases that it acquires, and the writes that
 * decide what it does. A <i>point</i> is a count of one thread's entries.
 */
final class SyncLog {
  static final int NONE = -1;
  static final int NEVER = Integer.MAX_VALUE;

  /** A critical section. They are numbered in the recorded order. */
  static final class Section {
    final Locks.Lock lock;
    final int thread;
    final boolean isShared;
    final int start;
    int end = NEVER;

    Section(Locks.Hold hold, int start) {
      lock = hold.lock;
      thread = hold.thread;
      isShared = hold.isShared;
      this.start = start;
    }
  }

  final List<Section> sections = new ArrayList<>();

  // The releases and writes. Each is a point, and leads to the one before it on its object.
  final IntArrayList sourceThread = new IntArrayList();
  final IntArrayList sourcePoint = new IntArrayList();
  final IntArrayList sourceBefore = new IntArrayList();

  /** A source's number, or the complement of a section's. */
  private final PerThread<IntArrayList> entries = new PerThread<>(thread -> new IntArrayList());

  private long size;

  IntArrayList entriesOf(int thread) {
    return entries.get(thread);
  }

  long size() {
    return size;
  }

  /** Adds the thread's present point to an object's sources, and gives the latest of those. */
  int publish(int thread, int latest) {
    int point = entriesOf(thread).size();
    boolean isOwn = latest != NONE && sourceThread.get(latest) == thread;
    if (isOwn && sourcePoint.get(latest) == point) {
      return latest;
    }
    size++;
    sourceThread.add(thread);
    sourcePoint.add(point);
    sourceBefore.add(isOwn ? sourceBefore.get(latest) : latest);
    return sourceThread.size() - 1;
  }

  /** Whether another thread is among a source and those before it. */
  boolean isForeign(int thread, int source) {
    return source != NONE
        && (sourceThread.get(source) != thread || sourceBefore.get(source) != NONE);
  }

  /** The thread goes on only after a source and all before it. */
  void need(int thread, int source) {
    IntArrayList own = entriesOf(thread);
    if (isForeign(thread, source) && (own.isEmpty() || own.get(own.size() - 1) != source)) {
      own.add(source);
      size++;
    }
  }

  void begin(Locks.Hold hold) {
    hold.section = sections.size();
    sections.add(new Section(hold, entriesOf(hold.thread).size()));
    entriesOf(hold.thread).add(~hold.section);
    size += 2;
  }

  void end(Locks.Hold hold) {
    sections.get(hold.section).end = entriesOf(hold.thread).size();
  }
}
