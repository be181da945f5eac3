package dev.faultline.analyzer.stream;

import dev.faultline.models.result.Finding;

/** What the findings need to know of the replay or walk that a model is watching. */
public interface RunContext {
  CallTree calls();

  Allocations allocations();

  /** The regions of two threads, at the access of this site and byte. Either may be unknown. */
  Finding.Timeline timeline(int thread, int other, long site, long address);

  default boolean hasWarmup() {
    return false;
  }

  default boolean isWarm() {
    return true;
  }
}
