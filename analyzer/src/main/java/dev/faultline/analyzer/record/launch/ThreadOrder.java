package dev.faultline.analyzer.record.launch;

/** The order in which a recorded program's threads synchronise. */
public enum ThreadOrder {
  /** As long turns on one core would have it. */
  COARSE,
  /** As on a machine with a core for each thread. */
  PARALLEL,
  /** The parallel order, and the same one in every run. */
  DETERMINISTIC
}
