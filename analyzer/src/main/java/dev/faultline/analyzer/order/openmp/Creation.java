package dev.faultline.analyzer.order.openmp;

import dev.faultline.trace.event.Tasking;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An explicit task from its creation to its end, or all the tasks of a taskloop. */
final class Creation {
  final long function;
  final long dataBytes;
  final Edge created = new Edge();

  // Its dependences.
  final List<Edge> awaited = new ArrayList<>(0);
  final List<Edge> released = new ArrayList<>(0);

  private final Task parent;
  private long facts;
  private List<Edge> scopes = List.of();
  private @Nullable Siblings siblings;

  /** An untied task of Clang's runs in parts, each of which submits the next. */
  private int parts;

  private @Nullable Task task;

  Creation(Task parent, long function, long dataBytes, long facts) {
    this.parent = parent;
    this.function = function;
    this.dataBytes = dataBytes;
    this.facts = facts | (parent.isFinal ? Tasking.FINAL | Tasking.UNDEFERRED : 0);
  }

  boolean is(int fact) {
    return (facts & fact) != 0;
  }

  /** Whether it may run beside its creator. If not, it goes on in its creator's unit. */
  boolean isUnit() {
    return parent.team.isParallel() && !is(Tasking.UNDEFERRED);
  }

  /** Whether something has waited for all of it. */
  boolean isOver() {
    return siblings == null
        || siblings.ended.retired
        || scopes.stream().anyMatch(scope -> scope.retired);
  }

  void submit(long moreFacts, ThreadUnits units) {
    facts |= moreFacts;
    if (parts++ == 0) {
      if (is(Tasking.GROUP)) {
        parent.beginGroup();
      }
      scopes = parent.scopes();
      if (isUnit()) {
        siblings = parent.children();
        siblings.addUser();
        if (is(Tasking.LOOP) && !is(Tasking.GROUP)) {
          siblings.own(created);
        }
      }
    }
    prepared(units);
  }

  /** What the creator has done so far comes before the task. */
  void prepared(ThreadUnits units) {
    if (isUnit()) {
      units.release(created);
    }
  }

  /** The call that submitted it returns. */
  void submitted(ThreadUnits units) {
    if (is(Tasking.GROUP)) {
      parent.endGroup(units);
      leave(units);
    }
  }

  /** The task that begins, or resumes. It is one of these, if the runtime does not show which. */
  static Task begin(List<Creation> candidates, ThreadUnits units) {
    Creation first = candidates.get(0);
    List<Edge> scopes = candidates.size() == 1 ? first.scopes : new ArrayList<>();
    for (Creation creation : candidates) {
      units.acquire(creation.created);
      creation.awaited.forEach(units::acquire);
      if (candidates.size() > 1) {
        scopes.addAll(creation.scopes);
      }
    }
    if (first.task == null || first.is(Tasking.LOOP)) {
      first.task = new Task(first.parent.team, first.is(Tasking.FINAL), scopes);
    }
    return first.task;
  }

  /** Puts what the task has done before all that wait for it. */
  void complete(ThreadUnits units) {
    if (siblings != null) {
      released.forEach(units::release);
      scopes.forEach(units::release);
      if (!siblings.ended.retired) {
        units.release(siblings.ended);
      }
    }
  }

  void end(Task ended, ThreadUnits units) {
    complete(units);
    if (is(Tasking.LOOP)) {
      ended.end(units);
    } else if (--parts == 0) {
      ended.end(units);
      leave(units);
    }
  }

  private void leave(ThreadUnits units) {
    units.retire(created);
    if (siblings != null) {
      siblings.removeUser(units);
    }
  }
}
