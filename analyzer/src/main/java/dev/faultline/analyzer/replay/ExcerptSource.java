package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.replay.Cut.Place;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One thread's batches in an excerpt: its lead-in, a wait for the others, and the counted part. */
final class ExcerptSource implements BatchSource {
  private enum Part {
    LEAD_IN,
    GATHERING,
    COUNTED
  }

  private final Excerpt excerpt;
  private final int thread;
  private final BatchFiller decoder;

  /** The decoder as it was before its first batch. */
  private final BatchFiller beginning;

  private final long delay;
  private Part part;
  private boolean hasBegunPart;

  ExcerptSource(Excerpt excerpt, int thread, BatchFiller decoder, BatchFiller beginning) {
    this.excerpt = excerpt;
    this.thread = thread;
    this.decoder = decoder;
    this.beginning = beginning;
    Place first = excerpt.leadIn().placeOf(thread);
    delay = first == null ? 0 : Prologue.INSTRUCTIONS - first.instructions();
    boolean isBorn = excerpt.start().placeOf(thread) != null || excerpt.start().hasEnded(thread);
    part = isBorn ? Part.LEAD_IN : Part.COUNTED;
  }

  @Override
  public void fill(ThreadBatch into, Workspace space) {
    switch (part) {
      case LEAD_IN -> {
        decode(excerpt.leadIn(), excerpt.start(), into, space);
        if (into.last && goesOn()) {
          // One that waits is not woken to gather, which would take a shared core from another.
          into.last = false;
          part = placeAt(excerpt.start()).isWaiting() ? Part.COUNTED : Part.GATHERING;
          hasBegunPart = false;
        }
      }
      case GATHERING -> {
        into.clear();
        into.addStep(Step.GATHER_TO_COUNT, 0, placeAt(excerpt.start()).instructions());
        part = Part.COUNTED;
      }
      case COUNTED -> decode(excerpt.start(), excerpt.end(), into, space);
    }
    into.delay(delay);
  }

  private void decode(Cut from, @Nullable Cut to, ThreadBatch into, Workspace space) {
    Place first = placeAt(from);
    if (!hasBegunPart) {
      decoder.standAt(Objects.requireNonNullElse(first.bookmark(), beginning));
    }
    decoder.fill(into, space);
    if (!hasBegunPart) {
      hasBegunPart = true;
      into.firstAccess = first.access();
      into.firstStep = first.step() - (first.isWaiting() && part == Part.LEAD_IN ? 1 : 0);
    }
    Place last = to == null ? null : to.placeOf(thread);
    if (last != null && last.batch() == into.number) {
      into.count = last.access();
      into.stepCount = last.step();
      into.last = true;
      into.finalInstructions = last.instructions();
    }
    dropJoinsOfUnseenThreads(into);
  }

  /** Whether the thread does anything in the counted part. */
  private boolean goesOn() {
    Place start = excerpt.start().placeOf(thread);
    Cut end = excerpt.end();
    return start != null && (end == null || !start.isSameAs(end.placeOf(thread)));
  }

  private Place placeAt(Cut cut) {
    return Objects.requireNonNullElse(cut.placeOf(thread), Place.START);
  }

  /** The models have never heard of a thread that ended before the excerpt. */
  private void dropJoinsOfUnseenThreads(ThreadBatch batch) {
    for (int step = batch.firstStep; step < batch.stepCount; step++) {
      if (batch.steps[step] == Step.JOIN
          && excerpt.leadIn().hasEnded((int) batch.argument(step, Argument.THREAD))) {
        batch.steps[step] = Step.INSTRUCTIONS;
      }
    }
  }
}
