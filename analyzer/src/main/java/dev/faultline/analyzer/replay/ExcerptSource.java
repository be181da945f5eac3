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

  private final long delay;
  private Part part;

  /** Where the decoder has yet to go, before its first batch. */
  private @Nullable Place first;

  ExcerptSource(Excerpt excerpt, int thread, BatchFiller decoder) {
    this.excerpt = excerpt;
    this.thread = thread;
    this.decoder = decoder;
    first = excerpt.leadIn().placeOf(thread);
    delay = first == null ? 0 : Prologue.INSTRUCTIONS - first.instructions();
    boolean isBorn = excerpt.start().placeOf(thread) != null || excerpt.start().hasEnded(thread);
    part = isBorn ? Part.LEAD_IN : Part.COUNTED;
  }

  @Override
  public void fill(ThreadBatch into, Workspace space) {
    if (first != null) {
      skipTo(first, into, space);
      first = null;
    }
    Place start = excerpt.start().placeOf(thread);
    switch (part) {
      case LEAD_IN -> {
        decode(excerpt.start(), into, space);
        if (into.last && start != null && goesOn(start)) {
          // One that waits is not woken to gather, which would take a shared core from another.
          into.last = false;
          part = start.isWaiting() ? Part.COUNTED : Part.GATHERING;
        }
      }
      case GATHERING -> {
        into.clear();
        into.addStep(Step.GATHER_TO_COUNT, 0, Objects.requireNonNull(start).instructions());
        part = Part.COUNTED;
      }
      case COUNTED -> decode(excerpt.end(), into, space);
    }
    into.delay(delay);
  }

  /** A wait that is not over is left to be repeated. */
  private void skipTo(Place place, ThreadBatch scratch, Workspace space) {
    if (place.bookmark() != null) {
      decoder.standAt(place.bookmark());
      decoder.endAt(
          place.steps() - (place.isWaiting() ? 1 : 0),
          place.isWaiting() ? Long.MAX_VALUE : place.blocks());
      do {
        decoder.fill(scratch, space);
      } while (!scratch.last);
    }
  }

  private void decode(@Nullable Cut to, ThreadBatch into, Workspace space) {
    Place last = to == null ? null : to.placeOf(thread);
    decoder.endAt(
        last == null ? Long.MAX_VALUE : last.steps(),
        last == null ? Long.MAX_VALUE : last.blocks());
    decoder.fill(into, space);
    if (into.last && last != null) {
      into.finalInstructions = last.instructions();
    }
    dropJoinsOfUnseenThreads(into);
  }

  /** Whether the thread does anything in the counted part. */
  private boolean goesOn(Place start) {
    Cut end = excerpt.end();
    return end == null || !start.isSameAs(end.placeOf(thread));
  }

  /** The models have never heard of a thread that ended before the excerpt. */
  private void dropJoinsOfUnseenThreads(ThreadBatch batch) {
    for (int step = 0; step < batch.stepCount; step++) {
      if (batch.steps[step] == Step.JOIN
          && excerpt.leadIn().hasEnded((int) batch.argument(step, Argument.THREAD))) {
        batch.steps[step] = Step.INSTRUCTIONS;
      }
    }
  }
}
