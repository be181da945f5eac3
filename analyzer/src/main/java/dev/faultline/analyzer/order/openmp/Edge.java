package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.steps.SyncObject;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts all that has released it before whoever acquires it. {@link ThreadUnits} does both. */
final class Edge {
  /** Whether it is a barrier, whose releases all come first and in no order. */
  final boolean gathers;

  /** From its first release until it is retired. */
  @Nullable SyncObject object;

  boolean hasNews;
  boolean retired;

  /** Whoever acquires it acquires these too: an empty task that releases it has waited for them. */
  Set<Edge> inherited = Set.of();

  Edge() {
    this(false);
  }

  Edge(boolean gathers) {
    this.gathers = gathers;
  }

  void inherit(List<Edge> awaited) {
    Set<Edge> all = new LinkedHashSet<>(inherited);
    for (Edge edge : awaited) {
      all.add(edge);
      all.addAll(edge.inherited);
    }
    inherited = all;
  }
}
