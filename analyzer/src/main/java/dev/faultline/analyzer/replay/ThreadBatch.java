package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.trace.event.AccessBatch;

/** A stretch of one thread's accesses, with the steps that lie between them. */
final class ThreadBatch extends AccessBatch {
  private static final int STEP_FIELDS = Argument.SLOTS + 1;
  private static final int ACCESSES_PER_STEP = 8;
  private static final int ENTRIES_IN_HOST_LINE = 8;

  /** It is full with this many accesses, though its arrays are longer. */
  final int capacity;

  int count;

  /** For each step: the accesses before it, and the instructions before it. */
  final int[] stepIndex;

  final long[] stepInstructions;
  final Step[] steps;
  final long[] stepFields;
  int stepCount;

  /** Whether the thread's stream ends here, and after how many instructions. */
  boolean last;

  long finalInstructions;

  ThreadBatch(int capacity) {
    // One access may fall apart into one for each byte.
    super(capacity + Long.SIZE);
    this.capacity = capacity;
    int stepCapacity = capacity / ACCESSES_PER_STEP;
    stepIndex = new int[stepCapacity];
    stepInstructions = new long[stepCapacity];
    steps = new Step[stepCapacity];
    stepFields = new long[stepCapacity * STEP_FIELDS];
  }

  static ThreadBatch forSteps(int steps) {
    return new ThreadBatch(steps * ACCESSES_PER_STEP);
  }

  void clear() {
    count = 0;

    stepCount = 0;
    last = false;
  }

  boolean isFull() {
    return count >= capacity || stepCount == steps.length;
  }

  /**
   * Loads the entries in a range into the host's cache, and gives a number of no meaning. A replay
   * reads a few entries of each thread in turn, in too many streams for the host to foresee. Here
   * the misses overlap.
   */
  long prefetch(int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i += ENTRIES_IN_HOST_LINE) {
      sum += address[i] + bits[i] + site[i] + instructions[i];
    }
    return sum;
  }

  void addAccess(long at, int accessBits, long accessSite, long instructionsBefore) {
    address[count] = at;
    bits[count] = accessBits;
    site[count] = accessSite;
    instructions[count++] = instructionsBefore;
  }

  /** Adds the step that the reader is at. */
  void addStep(StepStream.Reader plan, long stepSite, long instructionsBefore) {
    System.arraycopy(plan.arguments, 0, stepFields, argumentsOf(stepCount), Argument.SLOTS);
    addStep(plan.step, stepSite, instructionsBefore);
  }

  void addStep(Step step, long stepSite, long instructionsBefore) {
    stepIndex[stepCount] = count;
    stepInstructions[stepCount] = instructionsBefore;
    steps[stepCount] = step;
    stepFields[stepCount++ * STEP_FIELDS + Argument.SLOTS] = stepSite;
  }

  static int argumentsOf(int step) {
    return step * STEP_FIELDS;
  }

  long argument(int step, Argument name) {
    return stepFields[step * STEP_FIELDS + name.slot];
  }

  long siteOf(int step) {
    return stepFields[step * STEP_FIELDS + Argument.SLOTS];
  }
}
