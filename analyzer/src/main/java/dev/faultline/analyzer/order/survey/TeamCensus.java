package dev.faultline.analyzer.order.survey;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Tasking;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds which threads took part in each OpenMP parallel region. That shows only once a region is
 * over. Regions and implicit tasks are numbered in the order that they begin.
 */
public final class TeamCensus {
  /** The region of an implicit task that none claims. */
  public static final int UNKNOWN = -1;

  /** A region, or an implicit task. All those of a team have one function and one key. */
  private static final class Part {
    final int number;
    final int thread;
    final long function;
    final long began;
    long key = -1;

    /** For a region, how many calls its master had open. */
    int depth;

    Part(int number, int thread, long function, long began) {
      this.number = number;
      this.thread = thread;
      this.function = function;
      this.began = began;
    }
  }

  private final IntArrayList regionOfTask = new IntArrayList();
  private final IntArrayList sizes = new IntArrayList();
  private final List<Part> open = new ArrayList<>();
  private final List<Part> unclaimed = new ArrayList<>();
  private final Map<Integer, ArrayDeque<Part>> forked = new HashMap<>();
  private final int[] depth;
  private final int[] creator;
  private final long[] born;
  private boolean seen;

  TeamCensus(int threadCount) {
    depth = new int[threadCount];
    creator = new int[threadCount];
    born = new long[threadCount];
  }

  /** Whether the process calls an OpenMP runtime at all. */
  public boolean isNeeded() {
    return seen;
  }

  public int regionOf(int implicitTask) {
    return regionOfTask.get(implicitTask);
  }

  public int sizeOf(int region) {
    return sizes.get(region);
  }

  void follow(Cursor cursor, RecordedWalk walk) {
    if (cursor.eventType() == EventType.CREATE && walk.threadNumber(cursor.argument(0)) >= 0) {
      creator[(int) cursor.argument(0)] = cursor.thread;
      born[(int) cursor.argument(0)] = walk.time();
    } else if (cursor.eventType() == EventType.TASKING
        && !Tasking.ofCode(cursor.argument(0)).isSpawning()) {
      seen = true;
      follow(cursor, Tasking.ofCode(cursor.argument(0)), walk.time());
    }
  }

  /** The process may end inside its regions. */
  void finish() {
    while (!open.isEmpty()) {
      close(open.get(open.size() - 1));
    }
  }

  private void follow(Cursor cursor, Tasking operation, long time) {
    int thread = cursor.thread;
    ArrayDeque<Part> own = forked.computeIfAbsent(thread, unused -> new ArrayDeque<>());
    boolean inFork = !own.isEmpty() && own.element().depth == depth[thread];
    depth[thread] += operation == Tasking.RETURN ? -1 : operation != Tasking.DEPEND ? 1 : 0;
    if (operation == Tasking.RETURN && inFork) {
      close(own.pop());
    } else if (operation == Tasking.PARALLEL) {
      Part region = new Part(sizes.size(), thread, cursor.argument(1), time);
      region.depth = depth[thread];
      sizes.add(0);
      open.add(region);
      own.push(region);
    } else if (operation == Tasking.IMPLICIT_TASK) {
      Part task = new Part(regionOfTask.size(), thread, cursor.argument(1), time);
      task.key = cursor.argument(2);
      regionOfTask.add(UNKNOWN);
      if (inFork) {
        own.element().key = task.key;
        claim(own.element(), task);
      } else {
        unclaimed.add(task);
      }
    }
  }

  private void close(Part region) {
    open.remove(region);
    unclaimed.removeIf(task -> belongs(task, region) && claim(region, task));
  }

  private boolean claim(Part region, Part task) {
    regionOfTask.set(task.number, region.number);
    sizes.set(region.number, sizes.get(region.number) + 1);
    return true;
  }

  /**
   * Where even the keys of two regions agree, the runtime is libgomp. Its workers serve the thread
   * that created them, and a nested region gets new ones.
   */
  private boolean belongs(Part task, Part region) {
    boolean belongs = task.function == region.function && task.began > region.began;
    for (Part rival : open) {
      if (rival.function == region.function) {
        belongs &= task.key == region.key;
        if (rival.key == region.key) {
          belongs &= creator[task.thread] == region.thread;
          belongs &= rival.thread != region.thread || born[task.thread] > region.began;
        }
      }
    }
    return belongs;
  }
}
