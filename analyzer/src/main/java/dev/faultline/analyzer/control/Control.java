package dev.faultline.analyzer.control;

/** The caller's hold on one command. */
public record Control(Progress progress, Timings timings, Deadline deadline) {
  /** For a job that runs to its end in silence. */
  public static Control none() {
    return new Control(Progress.NONE, Timings.OFF, new Deadline());
  }
}
