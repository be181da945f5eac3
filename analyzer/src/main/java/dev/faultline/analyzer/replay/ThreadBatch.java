package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.trace.event.LoadDependences;
import org.jspecify.annotations.Nullable;

/**
 * Some of one thread's accesses, with the steps that lie between them. All lanes read it, from
 * whichever cores they are on, so an access takes only two words until an {@link AccessWindow}
 * unpacks it. A span is some consecutive accesses that have the same call stack.
 */
final class ThreadBatch {
  private static final int STEP_FIELDS = Argument.SLOTS + 1;
  private static final int ACCESSES_PER_STEP = 8;
  private static final int ACCESSES_PER_SPAN = 4;

  // The words of a span: the index after it, the site of instruction 0 in its stack, and its start.
  static final int END = 0;
  static final int STACK_SITE = 1;
  static final int START_TIME = 2;
  static final int SPAN_WORDS = 3;

  /** It is full with this many accesses, though its arrays are longer. */
  final int capacity;

  /** Null unless the batch is only an outline. */
  @Nullable Skim skim;

  /** Whether its accesses are those of a {@link Prologue} whose lines are not to stay cached. */
  boolean leavesCaches;

  int count;
  final long[] addresses;
  final long[] drafts;

  /** Null unless some lane needs them. */
  @Nullable LoadDependences dependences;

  final long[] spans;
  private int spanWords;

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
    addresses = new long[capacity + Long.SIZE];
    drafts = new long[addresses.length];
    spans = new long[(capacity / ACCESSES_PER_SPAN + 1) * SPAN_WORDS];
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
    spanWords = 0;
    last = false;
  }

  boolean isFull() {
    return count >= capacity || stepCount == steps.length || spanWords == spans.length;
  }

  /** Moves all that it holds to a later time. */
  void delay(long instructions) {
    for (int span = 0; span < spanWords; span += SPAN_WORDS) {
      spans[span + START_TIME] += instructions;
    }
    for (int step = 0; step < stepCount; step++) {
      stepInstructions[step] += instructions;
    }
    finalInstructions += instructions;
  }

  /** The accesses from {@link #count} up to {@code end} have been drafted, as one span. */
  void addSpan(int end, long stackSite, long startTime) {
    if (end > count) {
      spans[spanWords + END] = end;
      spans[spanWords + STACK_SITE] = stackSite;
      spans[spanWords + START_TIME] = startTime;
      spanWords += SPAN_WORDS;
      count = end;
    }
  }

  void addAccess(long address, int bits, long site, long instructionsBefore) {
    int instruction = CallTree.instructionOf(site);
    int last = spanWords - SPAN_WORDS;
    long time = last < 0 ? -1 : instructionsBefore - spans[last + START_TIME];
    boolean continues =
        time >= 0 && time <= Drafts.LATEST_START && spans[last + STACK_SITE] == site - instruction;
    addresses[count] = address;
    drafts[count] = Drafts.of(bits, continues ? time : 0, instruction);
    if (continues) {
      spans[last + END] = ++count;
    } else {
      addSpan(count + 1, site - instruction, instructionsBefore);
    }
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
