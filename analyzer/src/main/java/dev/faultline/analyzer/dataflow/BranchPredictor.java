package dev.faultline.analyzer.dataflow;

/**
 * Predicts that a backward branch is taken and a forward one is not, unless a 2-bit counter for the
 * branch and the latest outcomes says otherwise. An indirect jump goes where it went last.
 */
final class BranchPredictor {
  private static final int ENTRIES = 1 << 12;
  private static final int HISTORY_MASK = (1 << 8) - 1;
  private static final int TARGETS = 1 << 8;
  private static final int MOST_DOUBT = 3;

  private final byte[] doubts = new byte[ENTRIES];
  private final long[] targets = new long[TARGETS];
  private int history;

  /** Learns where execution went on after an instruction, and tells whether that was a surprise. */
  boolean mispredicts(Operation last, long nextPc) {
    int hash = (int) (last.fallThrough() ^ last.fallThrough() >>> 12);
    if (last.branch() == Operation.Branch.NOTHING) {
      return false;
    }
    if (last.branch() == Operation.Branch.INDIRECT) {
      long predicted = targets[hash & (TARGETS - 1)];
      targets[hash & (TARGETS - 1)] = nextPc;
      return predicted != nextPc;
    }
    boolean taken = nextPc != last.fallThrough();
    boolean unusual = taken != (last.branch() == Operation.Branch.BACKWARD);
    int entry = (hash ^ history << 4) & (ENTRIES - 1);
    int doubt = doubts[entry];
    doubts[entry] = (byte) (unusual ? Math.min(MOST_DOUBT, doubt + 1) : Math.max(0, doubt - 1));
    history = (history << 1 | (taken ? 1 : 0)) & HISTORY_MASK;
    return unusual != (doubt > MOST_DOUBT / 2);
  }
}
