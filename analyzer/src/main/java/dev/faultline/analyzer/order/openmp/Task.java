package dev.faultline.analyzer.order.openmp;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A task that has begun, implicit or explicit, as a parent of further tasks. */
final class Task {
  final Team team;

  /** Whether its descendants are undeferred. */
  final boolean isFinal;

  /** Of an implicit task. */
  Team.@Nullable Phase phase;

  private final List<Edge> inherited;
  private final List<Edge> groups = new ArrayList<>(0);
  private @Nullable Siblings children;

  /** An implicit task. */
  Task(Team team) {
    this(team, false, List.of());
    phase = team.firstPhase();
  }

  Task(Team team, boolean isFinal, List<Edge> scopes) {
    this.team = team;
    this.isFinal = isFinal;
    inherited = scopes;
  }

  /** The barrier or taskgroup that waits for a new child and its descendants, or both. */
  List<Edge> scopes() {
    if (groups.isEmpty()) {
      return phase == null ? inherited : List.of(phase.barrier);
    }
    Edge group = groups.get(groups.size() - 1);
    return phase == null ? List.of(group) : List.of(group, phase.barrier);
  }

  Siblings children() {
    if (children == null) {
      children = new Siblings();
    }
    return children;
  }

  void awaitChildren(ThreadUnits units) {
    if (children != null) {
      units.acquire(children.ended);
      children.retire(units);
      children = null;
    }
  }

  void beginGroup() {
    groups.add(new Edge());
  }

  void endGroup(ThreadUnits units) {
    if (!groups.isEmpty()) {
      Edge group = groups.remove(groups.size() - 1);
      units.acquire(group);
      units.retire(group);
    }
  }

  void end(ThreadUnits units) {
    if (children != null) {
      children.removeUser(units);
      children = null;
    }
  }
}
