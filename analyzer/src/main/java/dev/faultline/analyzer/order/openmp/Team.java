package dev.faultline.analyzer.order.openmp;

import org.jspecify.annotations.Nullable;

/**
 * The threads of a parallel region. In a team of one nothing runs at once, and nothing is a unit.
 */
final class Team {
  /** The time up to a barrier, whose edge all members and all tasks of that time release. */
  static final class Phase {
    final Edge barrier = new Edge(true);
    private @Nullable Phase next;
    private int left;
  }

  private static final int LARGEST_WITHOUT_TREE = 4;

  final int size;
  final Edge fork = new Edge();

  /** For ordered regions, doacross loops and copyprivate. */
  final Edge ordered = new Edge();

  /** The oldest phase that is not retired, which is the first one while members still begin. */
  private Phase oldest = new Phase();

  Team(int size) {
    this.size = size;
  }

  boolean isParallel() {
    return size > 1;
  }

  /** libomp then hands all members' values to one, inside the call that begins the reduction. */
  boolean reducesInTree() {
    return size > LARGEST_WITHOUT_TREE;
  }

  Phase firstPhase() {
    return oldest;
  }

  /** A member passes the phase's barrier, and gets the next phase. */
  Phase leave(Phase phase, ThreadUnits units) {
    units.acquire(phase.barrier);
    if (phase.next == null) {
      phase.next = new Phase();
    }
    // A cancelled barrier lets members go early, so a phase is kept until all have left the next.
    if (++phase.left == size && oldest.next == phase) {
      units.retire(oldest.barrier);
      oldest = phase;
    }
    return phase.next;
  }

  void join(ThreadUnits master) {
    for (Phase phase = oldest; phase != null; phase = phase.next) {
      master.acquire(phase.barrier);
      master.retire(phase.barrier);
    }
    master.retire(fork);
    master.retire(ordered);
  }
}
