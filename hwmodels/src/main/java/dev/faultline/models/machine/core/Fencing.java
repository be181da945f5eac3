package dev.faultline.models.machine.core;

import dev.faultline.trace.event.AccessBits;

/** Where a core drains, beside locked instructions, fence instructions and the kernel. */
public enum Fencing {
  /** Nowhere else, as under a stock compiler. */
  INSTRUCTIONS,
  /** At each synchronisation call. An atomic load or store is only the move that it compiles to. */
  CALLS,
  /** At each such call and around each atomic access, as under a DRF0 compiler. */
  CALLS_AND_ATOMICS,
  /** Also around each volatile access, as under the DRFx paper's compilers. */
  CALLS_ATOMICS_AND_VOLATILES;

  boolean fencesAtomics() {
    return this == CALLS_AND_ATOMICS || this == CALLS_ATOMICS_AND_VOLATILES;
  }

  /** The {@link AccessBits} that make an access a fence. */
  int accessBits() {
    return AccessBits.LOCKED
        | (fencesAtomics() ? AccessBits.ATOMIC : 0)
        | (this == CALLS_ATOMICS_AND_VOLATILES ? AccessBits.VOLATILE : 0);
  }
}
