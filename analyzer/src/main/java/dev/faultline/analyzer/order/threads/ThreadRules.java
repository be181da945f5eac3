package dev.faultline.analyzer.order.threads;

import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.Step;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** What creating, ending and joining a thread mean. */
public final class ThreadRules {
  private final RecordedWalk walk;
  private final StepWriter steps;
  private final Ordering ordering;
  private final BitSet forked = new BitSet();
  private final BitSet started = new BitSet();
  private final BitSet exited = new BitSet();
  private final BitSet reaped = new BitSet();
  private int alive;
  private int peak;

  public ThreadRules(RecordedWalk walk, StepWriter steps, Ordering ordering) {
    this.walk = walk;
    this.steps = steps;
    this.ordering = ordering;
  }

  public void runs(int thread) {
    if (!started.get(thread)) {
      started.set(thread);
      peak = Math.max(peak, ++alive);
    }
    steps.run(thread);
  }

  public void fork(int parent, int child) {
    if (child >= 0 && !started.get(child) && !forked.get(child)) {
      forked.set(child);
      steps.add(parent, Step.FORK, child);
    }
  }

  public void exit(int thread) {
    if (!exited.get(thread)) {
      exited.set(thread);
      alive--;
      steps.add(thread, Step.EXIT);
    }
  }

  /** Whether a second thread has been created or has run. */
  public boolean areSeveral() {
    return peak > 1 || !forked.isEmpty();
  }

  public boolean hasExited(int thread) {
    return exited.get(thread);
  }

  /** A join without a symbol shows when the joiner takes back the exited thread's descriptor. */
  public void reap(int thread, int child) {
    if (child >= 0 && exited.get(child) && !reaped.get(child)) {
      reaped.set(child);
      steps.endRegionInPthreads(thread);
      join(thread, child);
    }
  }

  public void join(int thread, long number) {
    if (number < 0 || number >= walk.threadCount() || number == thread) {
      return;
    }
    int child = (int) number;
    if (!exited.get(child)) {
      if (!walk.cursor(child).isAtEnd()) {
        handOver(child, thread);
        return;
      }
      // A text trace's thread that has no exit() lasts until it is joined.
      steps.await(child, thread, steps.newMark(thread), Step.RECORDED_ORDER);
      steps.add(child, Step.END_REGION);
      exit(child);
    }
    steps.await(thread, child, steps.mark(child), Step.THREAD_END);
    steps.add(thread, Step.JOIN, child);
  }

  /** Orders what one thread has done before what another does next. Both go on. */
  public void handOver(int from, int to) {
    if (exited.get(from) || exited.get(to)) {
      return;
    }
    SyncObject edge = ordering.create(from);
    steps.add(from, Step.END_REGION);
    ordering.release(from, edge);
    steps.add(to, Step.END_REGION);
    ordering.acquire(to, edge);
    ordering.retire(edge);
  }

  /** Makes the thread wait until all others have come as far as they had in the recording. */
  public void awaitEveryone(int thread) {
    started.stream()
        .filter(other -> other != thread)
        .forEach(
            other -> {
              long mark = exited.get(other) ? steps.mark(other) : steps.newMark(other);
              steps.await(thread, other, mark, Step.RECORDED_ORDER);
            });
  }

  public List<Integer> roots() {
    List<Integer> roots = new ArrayList<>();
    for (int thread = 0; thread < walk.threadCount(); thread++) {
      if (!forked.get(thread)) {
        roots.add(thread);
      }
    }
    return roots;
  }

  public int peak() {
    return peak;
  }
}
