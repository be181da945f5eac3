package dev.faultline.models.machine.core;

import java.util.SplittableRandom;

/** The seeded stalls that give each run of a thread other timings, as in Vulcan's section 7.3. */
final class RandomStalls {
  private final CoreDesign design;
  private SplittableRandom random = new SplittableRandom(0);
  private long accessesLeft;

  RandomStalls(CoreDesign design) {
    this.design = design;
  }

  void restart(SplittableRandom source) {
    random = source;
    accessesLeft = design.stallCycles() == 0 ? Long.MAX_VALUE : nextGap();
  }

  /** Counts an access, and tells whether it meets a stall. */
  boolean isDue() {
    if (--accessesLeft != 0) {
      return false;
    }
    accessesLeft = nextGap();
    return true;
  }

  /** Whether the stall holds all later instructions, and not only the access. */
  boolean stopsFetch() {
    return random.nextBoolean();
  }

  long nextTicks() {
    return Core.ticks(random.nextInt(design.stallCycles() + 1));
  }

  private long nextGap() {
    return random.nextInt(1, 2 * design.stallInterval());
  }
}
