package dev.faultline.models.schemes.drfx;

import dev.faultline.models.machine.core.Pipeline;
import dev.faultline.models.machine.hierarchy.Hierarchy;

/**
 * Latencies on the hierarchical switch of the paper's section 5.1, in ticks, with no contention.
 */
final class Network {
  private static final int FAN_OUT = 4;
  private static final int LINK_BYTES = 64;
  private static final int ISSUE_CYCLES = 2;

  /** For the signature buffer, or for one access to the region buffer's banks. */
  private static final int LOOK_UP_CYCLES = 2;

  private static final int BANKS = 8;

  private int levels = 1;

  void connect(int cores) {
    while (Math.pow(FAN_OUT, levels) < cores) {
      levels++;
    }
  }

  /** A message with this much after its header goes up to the root and down again. */
  long send(int payloadBytes) {
    int moreFlits = (Hierarchy.HEADER_BYTES + payloadBytes - 1) / LINK_BYTES;
    return Pipeline.ticks(ISSUE_CYCLES + 2L * levels + moreFlits);
  }

  /** From the arrival of signatures to that of the answer. */
  long answerSignatures() {
    return Pipeline.ticks(LOOK_UP_CYCLES) + send(0);
  }

  /** From the arrival of an address set to that of the answer. */
  long answerAddresses(int accesses) {
    return Pipeline.ticks((long) LOOK_UP_CYCLES * ((accesses + BANKS - 1) / BANKS)) + send(0);
  }

  /** What a NACK adds to a check. */
  long recheck(int accesses) {
    return send(accesses * DrfxDesign.SENT_ACCESS_BYTES) + answerAddresses(accesses);
  }
}
