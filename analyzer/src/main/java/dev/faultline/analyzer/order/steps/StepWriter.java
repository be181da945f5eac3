package dev.faultline.analyzer.order.steps;

import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.analyzer.plan.StepStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Adds steps to any thread, at the point that the walk has reached in it. */
public final class StepWriter {
  /** The access of the running thread's next block that steps now go in front of. */
  public int access;

  private final RecordedWalk walk;
  private final List<StepStream> streams = new ArrayList<>();
  private final long[] marks;
  private final long[] acquires;
  private final Mode[] modes;
  private int running = -1;
  private long turns;

  public StepWriter(RecordedWalk walk, StepStore store) {
    this.walk = walk;
    marks = new long[walk.threadCount()];
    acquires = new long[walk.threadCount()];
    modes = new Mode[walk.threadCount()];
    Arrays.fill(modes, Mode.CHECKED);
    for (int thread = 0; thread < walk.threadCount(); thread++) {
      streams.add(new StepStream(store));
    }
  }

  /** Gives the thread the next turn in the recorded order, unless it has the current one. */
  public void run(int thread) {
    if (thread != running) {
      running = thread;
      add(thread, Step.TURN, turns++);
    }
  }

  /** Adds a step with its arguments, in the order that {@link Step} lists them. The rest are 0. */
  public void add(int thread, Step step, long... arguments) {
    run(thread);
    streams
        .get(thread)
        .add(Step.position(walk.cursor(thread).blocksRun(), access), step, arguments);
    if (step.marks()) {
      marks[thread]++;
    }
    if (step == Step.ACQUIRE || step == Step.LOCK || step == Step.READ_LOCK || step == Step.FLAGS) {
      acquires[thread]++;
    }
  }

  public void endRegionInPthreads(int thread) {
    add(thread, Step.END_REGION, 1);
  }

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  public void setMode(int thread, Mode mode) {
    if (modes[thread] != mode) {
      modes[thread] = mode;
      add(thread, Step.MODE, mode.ordinal());
    }
  }

  /** The count of marks that the thread has passed. */
  public long mark(int thread) {
    return marks[thread];
  }

  /** How often the thread has acquired anything, or used an atomic. */
  public long acquires(int thread) {
    return acquires[thread];
  }

  public long newMark(int thread) {
    add(thread, Step.MARK);
    return marks[thread];
  }

  public void await(int thread, int other, long mark, int lockOrReason) {
    if (other >= 0 && other != thread) {
      add(thread, Step.AWAIT, other, mark, lockOrReason);
    }
  }

  public List<StepStream> finish() {
    streams.forEach(StepStream::flush);
    return streams;
  }
}
