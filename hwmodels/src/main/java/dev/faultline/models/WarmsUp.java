package dev.faultline.models;

/** A {@link Watcher} or a {@link Scheme} that can leave a warm-up out of its metrics. */
public interface WarmsUp {
  /**
   * The warm-up is over. The model forgets what it has counted, and keeps its state. Sizes of that
   * state, such as a footprint, stay as they are.
   *
   * @param cycle the running thread's clock, from which time now counts
   * @param instructions those that all threads have run
   */
  void restartCounts(long cycle, long instructions);
}
