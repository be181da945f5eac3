package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.steps.SyncObject;
import org.jspecify.annotations.Nullable;

/** Puts all that has released it before whoever acquires it. {@link ThreadUnits} does both. */
final class Edge {
  /** Whether it is a barrier, whose releases all come first and in no order. */
  final boolean gathers;

  /** From its first release until it is retired. */
  @Nullable SyncObject object;

  boolean hasNews;
  boolean retired;

  Edge() {
    this(false);
  }

  Edge(boolean gathers) {
    this.gathers = gathers;
  }
}
