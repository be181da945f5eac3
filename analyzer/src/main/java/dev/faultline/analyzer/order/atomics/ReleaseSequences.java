package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.MemoryOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The order that atomics and fences give under C11, sections 5.1.2.4 and 7.17.4. Whatever its
 * memory order, an access keeps its recorded place among those of its cell.
 *
 * <p>A release fence gives the thread's clock to an object of its own, which later relaxed stores
 * attach to their cells. A relaxed load notes what it could have acquired, and the next acquire
 * fence does so. Past the limits below, an access counts as stronger than it is.
 */
final class ReleaseSequences {
  private static final int MAX_FENCES_OF_CELL = 16;
  private static final int MAX_UNACQUIRED = 256;

  private final Ordering ordering;

  /** Fences need following only in a program that has both them and weak orders. */
  boolean followsFences;

  private final Map<Integer, SyncObject> latestFence = new HashMap<>();
  private final Map<Integer, Set<SyncObject>> unacquired = new HashMap<>();

  ReleaseSequences(Ordering ordering) {
    this.ordering = ordering;
  }

  void fence(int thread, boolean acquires, boolean releases) {
    Set<SyncObject> seen = acquires ? unacquired.remove(thread) : null;
    if (seen != null) {
      seen.forEach(object -> acquireLate(thread, object));
    }
    if (releases && followsFences) {
      SyncObject fence = ordering.create(thread);
      ordering.release(thread, fence);
      SyncObject earlier = latestFence.put(thread, fence);
      if (earlier != null) {
        ordering.retire(earlier);
      }
    }
  }

  /** A load, or the first half of a read-modify-write. */
  void load(int thread, Cell cell, MemoryOrder order, boolean locked) {
    SyncObject object = objectOf(thread, cell);
    if (order.acquires()) {
      if (locked) {
        ordering.exclusively(thread, object, Step.DEPENDENCE, Step.ACQUIRE, 0);
      } else {
        ordering.acquire(thread, object);
      }
      for (int i = 0; followsFences && i < cell.fences.size(); i++) {
        ordering.acquire(thread, cell.fences.get(i));
      }
      return;
    }
    if (locked) {
      ordering.follow(thread, object, Step.DEPENDENCE);
    } else {
      ordering.observe(thread, object);
    }
    if (followsFences && order != MemoryOrder.PLAIN) {
      if (cell.releasers != 0) {
        keepForFence(thread, object);
      }
      cell.fences.forEach(fence -> keepForFence(thread, fence));
    }
  }

  /** A store ends the sequence, unless it is relaxed and the sequence is its own thread's. */
  void beforeStore(int thread, Cell cell, MemoryOrder order) {
    SyncObject object = objectOf(thread, cell);
    if (order == MemoryOrder.PLAIN || (!order.releases() && (cell.releasers >>> thread & 1) != 0)) {
      ordering.follow(thread, object, Step.RECORDED_ORDER);
    } else if (object.isHeld()) {
      ordering.follow(thread, object, Step.RECORDED_ORDER);
      cell.retire(ordering);
    } else {
      ordering.reset(thread, object);
      cell.releasers = 0;
      cell.dropFences(ordering);
    }
  }

  /** Also the second half of a read-modify-write, which continues the sequence. */
  void afterStore(int thread, Cell cell, MemoryOrder order) {
    SyncObject object = objectOf(thread, cell);
    SyncObject fence =
        !followsFences || order.releases() || order == MemoryOrder.PLAIN
            ? null
            : latestFence.get(thread);
    boolean attaches = fence != null && !cell.fences.contains(fence);
    if (order.releases() || (attaches && cell.fences.size() == MAX_FENCES_OF_CELL)) {
      ordering.release(thread, object);
      cell.releasers |= 1L << thread;
      return;
    }
    ordering.follow(thread, object, Step.RECORDED_ORDER);
    if (fence != null && attaches) {
      List<SyncObject> fences = new ArrayList<>(cell.fences);
      fences.add(fence);
      ordering.hold(fence);
      cell.fences = fences;
    }
  }

  private void keepForFence(int thread, SyncObject object) {
    Set<SyncObject> seen = unacquired.computeIfAbsent(thread, unused -> new LinkedHashSet<>());
    if (seen.add(object)) {
      ordering.hold(object);
    }
    if (seen.size() > MAX_UNACQUIRED) {
      SyncObject oldest = seen.iterator().next();
      seen.remove(oldest);
      acquireLate(thread, oldest);
    }
  }

  private void acquireLate(int thread, SyncObject object) {
    ordering.acquire(thread, object);
    ordering.retire(object);
  }

  private SyncObject objectOf(int thread, Cell cell) {
    if (cell.object == null) {
      cell.object = ordering.create(thread);
    }
    return cell.object;
  }
}
