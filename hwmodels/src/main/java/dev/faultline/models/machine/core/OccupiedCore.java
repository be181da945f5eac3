package dev.faultline.models.machine.core;

import dev.faultline.models.ModelThread;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/** A core, and what ties it to the thread that it runs. */
final class OccupiedCore {
  final Core timing;
  @Nullable ModelThread thread;

  /** Whether the horizon had to go on without it, and it has not run since. */
  boolean leftBehind;

  /** The thread's clock less its instructions, as last set here. It grows when the thread waits. */
  long clockOffset;

  // What the thread still owes, until its next event shows whether it is an atomic or steering
  // access: a fence for the end of its region, the end of its wait, and the releases it acquired.
  boolean fenceDue;
  long resumesAt;
  long acquiredAt;

  OccupiedCore(Core timing) {
    this.timing = timing;
  }

  /** The next access is a plain load or store that others are ordered with. It alone waits. */
  void runAhead(int bits) {
    resumesAt = 0;
    if ((bits & AccessBits.ATOMIC) != 0) {
      fenceDue = false;
      if (!AccessBits.isWrite(bits)) {
        timing.holdNextUntil(acquiredAt);
        acquiredAt = 0;
      }
    }
  }

  /** Sets the thread's clock so that, at an instruction, it shows the core's time. */
  void leave(ModelThread thread, long instruction) {
    clockOffset = Core.cycles(timing.now()) - instruction;
    thread.charge(clockOffset - (thread.clock() - thread.instructions()));
  }
}
