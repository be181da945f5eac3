package dev.faultline.analyzer.order.openmp;

import dev.faultline.trace.event.Tasking;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The children of a task since it last waited for them, and their dependences.
 *
 * <p>A task starts only when the earlier siblings that it depends on have ended, and before any
 * later one that depends on it. So it need only acquire what has been released on its addresses so
 * far.
 */
final class Siblings {
  /** Further addresses share this many more entries, which can only add order. */
  private static final int EXACT_ADDRESSES = 1 << 13;

  private record Accesses(Edge writers, Edge readers, Edge sets) {}

  final Edge ended = new Edge();

  private final Map<Long, Accesses> addresses = new HashMap<>();
  private final List<Edge> belongings = new ArrayList<>();

  /** The children that are yet to end, and their parent. */
  private int users = 1;

  void depend(long address, long kind, List<Edge> awaited, List<Edge> released) {
    boolean exact = addresses.size() < EXACT_ADDRESSES || addresses.containsKey(address);
    long key = exact ? address : ~(address % (EXACT_ADDRESSES - 1));
    Accesses accesses =
        addresses.computeIfAbsent(
            key, unused -> new Accesses(own(new Edge()), own(new Edge()), own(new Edge())));
    awaited.add(accesses.writers());
    boolean isInSet = kind == Tasking.DEPEND_SET;
    if (kind != Tasking.DEPEND_IN) {
      awaited.add(accesses.readers());
    }
    if (!isInSet) {
      awaited.add(accesses.sets());
    }
    released.add(
        kind == Tasking.DEPEND_IN
            ? accesses.readers()
            : isInSet ? accesses.sets() : accesses.writers());
  }

  /** Has an edge retired when all the siblings have ended. */
  Edge own(Edge edge) {
    belongings.add(edge);
    return edge;
  }

  void addUser() {
    users++;
  }

  void removeUser(ThreadUnits units) {
    if (--users == 0) {
      retire(units);
    }
  }

  void retire(ThreadUnits units) {
    units.retire(ended);
    belongings.forEach(units::retire);
  }
}
