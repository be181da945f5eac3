package dev.faultline.analyzer.order.steps;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;

/** Adds steps to any thread, at the point that the walk has reached in it. */
@SuppressWarnings("EnumOrdinal") // The numbers never outlive this process.
public final class StepWriter {
  // What a kind of step calls for.
  private static final int TAKEN = 1;
  private static final int MARKS = 2;
  private static final int ACQUIRES = 4;

  private static final class Counts {
    final Cursor cursor;
    long marks;
    long acquires;
    Mode mode = Mode.CHECKED;

    Counts(Cursor cursor) {
      this.cursor = cursor;
    }
  }

  /** The access of the running thread's next block that steps now go in front of. */
  public int access;

  public final StepSink sink;
  final boolean isForReplay;

  private final int[] traits = new int[Step.values().length];

  private final PerThread<Counts> counts;
  private int latestThread = -1;

  @SuppressWarnings("NullAway.Init") // No thread has the number -1.
  private Counts latest;

  private int running = -1;
  private long turns;

  public StepWriter(RecordedWalk walk, StepSink sink) {

    this.sink = sink;
    counts = new PerThread<>(thread -> new Counts(walk.cursor(thread)));
    isForReplay = sink.isForReplay();

    for (Step step : Step.values()) {
      boolean acquires =
          step == Step.ACQUIRE || step == Step.LOCK || step == Step.READ_LOCK || step == Step.FLAGS;
      traits[step.ordinal()] =
          (sink.takes(step) ? TAKEN : 0) | (step.marks() ? MARKS : 0) | (acquires ? ACQUIRES : 0);
    }
  }

  /** Gives the thread the next turn in the recorded order, unless it has the current one. */
  public void run(int thread) {
    if (thread != running && isForReplay) {
      running = thread;
      sink.add(of(thread).cursor, access, Step.TURN, turns++, 0, 0);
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
    int does = traits[step.ordinal()];
    if (isForReplay) {
      run(thread);
    }
    if ((does & TAKEN) != 0) {
      sink.add(of(thread).cursor, access, step, first, second, third);
    }
    if ((does & (MARKS | ACQUIRES)) != 0) {
      Counts own = of(thread);
      own.marks += (does & MARKS) / MARKS;
      own.acquires += (does & ACQUIRES) / ACQUIRES;
    }
  }

  private Counts of(int thread) {
    if (thread != latestThread) {
      latestThread = thread;
      latest = counts.get(thread);
    }
    return latest;
  }

  public void endRegionInPthreads(int thread) {
    add(thread, Step.END_REGION, 1);
  }

  public void setMode(int thread, Mode mode) {
    Counts own = of(thread);
    if (own.mode != mode) {
      own.mode = mode;
      add(thread, Step.MODE, mode.ordinal());
    }
  }

  /** The count of marks that the thread has passed. */
  public long mark(int thread) {
    return of(thread).marks;
  }

  /** How often the thread has acquired anything, or used an atomic. */
  public long acquires(int thread) {
    return of(thread).acquires;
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
