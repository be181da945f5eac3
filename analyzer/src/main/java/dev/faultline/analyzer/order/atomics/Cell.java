package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.SyncObject;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An atomic variable or a flag. Accesses that overlap share one cell. */
public final class Cell {
  public final long start;
  public long end;
  public boolean atomic;

  /** An atomic's object, from its first access on. */
  public @Nullable SyncObject object;

  /** Whether its type or the rules file says that it is atomic, however it is accessed. */
  boolean declared;

  /** The threads that have released to the object, as bits modulo 64. */
  long releasers;

  /** The release fences whose clocks its relaxed stores pass on. */
  List<SyncObject> fences = List.of();

  long writes;

  /** The thread that made an atomic's latest write, if that was relaxed. */
  int relaxedWriter = -1;

  // A flag's latest write, which a spinning reader must wait for.
  int writer = -1;
  long writerMark;

  Cell(long start, long end) {
    this.start = start;
    this.end = end;
  }

  void dropFences(Ordering ordering) {
    if (!fences.isEmpty()) {
      fences.forEach(ordering::retire);
      fences = List.of();
    }
  }

  /** Its memory's life is over. */
  void retire(Ordering ordering) {
    if (object != null) {
      ordering.retire(object);
      object = null;
    }
    releasers = 0;
    dropFences(ordering);
  }
}
