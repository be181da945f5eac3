package dev.faultline.analyzer.bugs;

import java.util.ArrayList;
import java.util.List;

/**
 * All the times that one thread waited for one lock under the same others: the paper's abstract
 * acquire.
 */
final class Nesting {
  /**
   * One time.
   *
   * @param point where the thread stands while it waits
   */
  record Instance(Locks.Hold request, List<Locks.Hold> held, int point) {}

  /** In their order. */
  final List<Instance> instances = new ArrayList<>();

  /**
   * Those in which the thread does nothing that matters between taking its locks, so that it could
   * take them all at any later time. Their points lie before the first lock.
   */
  final List<Instance> movable = new ArrayList<>();

  /** Tells its place in the code from others. */
  final long code;

  Nesting(long code) {
    this.code = code;
  }

  Locks.Hold request() {
    return instances.get(0).request();
  }

  List<Locks.Hold> held() {
    return instances.get(0).held();
  }

  /** Whether its thread holds what another asks for. */
  boolean blocks(Nesting other) {
    return holdsAgainst(other.request());
  }

  /** Whether both threads can stand there at once. A common gate lock rules that out. */
  boolean goesWith(Nesting other) {
    return request().thread != other.request().thread
        && other.held().stream().noneMatch(this::holdsAgainst);
  }

  private boolean holdsAgainst(Locks.Hold other) {
    for (Locks.Hold own : held()) {
      if (own.excludes(other)) {
        return true;
      }
    }
    return false;
  }
}
