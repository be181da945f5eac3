package dev.faultline.analyzer.order.steps;

import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;

/** Adds steps to any thread, at the point that the walk has reached in it. */
@SuppressWarnings("EnumOrdinal") // The numbers never outlive this process.
public final class StepWriter {
  private static final class Counts {
    long marks;
    long acquires;
    Mode mode = Mode.CHECKED;
  }

  /** The access of the running thread's next block that steps now go in front of. */
  public int access;

  public final StepSink sink;
  final boolean isForReplay;

  private final boolean[] isTaken;
  private final RecordedWalk walk;
  private final PerThread<Counts> counts = new PerThread<>(thread -> new Counts());
  private int running = -1;
  private long turns;

  public StepWriter(RecordedWalk walk, StepSink sink) {
    this.walk = walk;
    this.sink = sink;
    isForReplay = sink.isForReplay();
    isTaken = new boolean[Step.values().length];
    for (Step step : Step.values()) {
      isTaken[step.ordinal()] = sink.takes(step);
    }
  }

  /** Gives the thread the next turn in the recorded order, unless it has the current one. */
  public void run(int thread) {
    if (thread != running && isForReplay) {
      running = thread;
      sink.add(walk.cursor(thread), access, Step.TURN, turns++, 0, 0);
    }
  }

  public void add(int thread, Step step) {
    add(thread, step, 0, 0, 0);
  }

  public void add(int thread, Step step, long first) {
    add(thread, step, first, 0, 0);
  }

  public void add(int thread, Step step, long first, long second) {
    add(thread, step, first, second, 0);
  }

  /** Adds a step with its arguments, in the order that {@link Step} lists them. */
  public void add(int thread, Step step, long first, long second, long third) {
    run(thread);
    if (isTaken[step.ordinal()]) {
      sink.add(walk.cursor(thread), access, step, first, second, third);
    }
    if (step.marks() || step == Step.FLAGS) {
      Counts own = counts.get(thread);
      own.marks += step.marks() ? 1 : 0;
      own.acquires +=
          step == Step.ACQUIRE || step == Step.LOCK || step == Step.READ_LOCK || step == Step.FLAGS
              ? 1
              : 0;
    }
  }

  public void endRegionInPthreads(int thread) {
    add(thread, Step.END_REGION, 1);
  }

  public void setMode(int thread, Mode mode) {
    Counts own = counts.get(thread);
    if (own.mode != mode) {
      own.mode = mode;
      add(thread, Step.MODE, mode.ordinal());
    }
  }

  /** The count of marks that the thread has passed. */
  public long mark(int thread) {
    return counts.get(thread).marks;
  }

  /** How often the thread has acquired anything, or used an atomic. */
  public long acquires(int thread) {
    return counts.get(thread).acquires;
  }

  public long newMark(int thread) {
    add(thread, Step.MARK);
    return mark(thread);
  }

  public void await(int thread, int other, long mark, int lockOrReason) {
    if (isForReplay && other >= 0 && other != thread) {
      add(thread, Step.AWAIT, other, mark, lockOrReason);
    }
  }
}
