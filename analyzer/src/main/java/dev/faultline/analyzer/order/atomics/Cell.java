package dev.faultline.analyzer.order.atomics;

import dev.faultline.analyzer.order.steps.SyncObject;
import org.jspecify.annotations.Nullable;

/** An atomic variable or a flag. Accesses that overlap share one cell. */
public final class Cell {
  public final long start;
  public long end;
  public boolean atomic;

  /** An atomic's object, from its first access on. */
  public @Nullable SyncObject object;

  long writes;

  // A flag's latest write, which a spinning reader must wait for.
  int writer = -1;
  long writerMark;

  Cell(long start, long end) {
    this.start = start;
    this.end = end;
  }
}
