package dev.faultline.models;

/** What a model can read of a replayed thread. */
public interface ThreadView {
  /** Its number in the trace. Never reused; there may be tens of thousands. */
  int id();

  /** Its core, fixed for its life. Core numbers are dense, and reused after a thread ends. */
  int core();

  /**
   * Its logical time in cycles: one for each instruction, plus charges, plus time spent waiting.
   */
  long clock();

  /** Instructions executed up to the current operation, or to the first access now on offer. */
  long instructions();

  boolean isOwnStack(long address);

  /** At the end of a region: whether the cause is a call of the thread library. */
  default boolean endsRegionInPthreads() {
    return true;
  }
}
