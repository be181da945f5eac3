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

  /** Whether it may run beside its creator. If not, it goes on in its creator's strand. */
  boolean isUnit() {
    return parent.team.isParallel() && !is(Tasking.UNDEFERRED);
  }

  /** Whether something has waited for all of it. */
  boolean isOver() {
    return siblings == null
        || siblings.ended.retired
        || scopes.stream().anyMatch(scope -> scope.retired);
  }

  void submit(long moreFacts, Strands strands) {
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
    prepared(strands);
  }

  /** What the creator has done so far comes before the task. */
  void prepared(Strands strands) {
    if (isUnit()) {
      strands.release(created);
    }
  }

  /** The call that submitted it returns. */
  void submitted(Strands strands) {
    if (is(Tasking.GROUP)) {
      parent.endGroup(strands);
      leave(strands);
    }
  }

  /** The task that begins, or resumes. It is one of these, if the runtime does not show which. */
  static Task begin(List<Creation> candidates, Strands strands) {
    Creation first = candidates.get(0);
    List<Edge> scopes = candidates.size() == 1 ? first.scopes : new ArrayList<>();
    for (Creation creation : candidates) {
      strands.acquire(creation.created);
      creation.awaited.forEach(strands::acquire);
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
  void complete(Strands strands) {
    if (siblings != null) {
      released.forEach(strands::release);
      scopes.forEach(strands::release);
      if (!siblings.ended.retired) {
        strands.release(siblings.ended);
      }
    }
  }

  void end(Task ended, Strands strands) {
    complete(strands);
    if (is(Tasking.LOOP)) {
      ended.end(strands);
    } else if (--parts == 0) {
      ended.end(strands);
      leave(strands);
    }
  }

  private void leave(Strands strands) {
    strands.retire(created);
    if (siblings != null) {
      siblings.removeUser(strands);
    }
  }
}
