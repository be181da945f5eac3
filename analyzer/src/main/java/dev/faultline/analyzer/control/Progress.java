package dev.faultline.analyzer.control;

/** Hears how far a job is. It may be called from any thread. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (stage, done, total) -> {};

  /** The total of a stage that runs beside the program. */
  long UNKNOWN = -1;

  /** Both numbers are in a unit of the stage's own: accesses, if the total is unknown. */
  void advanced(String stage, long done, long total);

  /** Whether a person sees it, who may lose patience. */
  default boolean isWatched() {
    return false;
  }
}
