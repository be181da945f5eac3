package dev.faultline.reports.study;

import java.util.List;

/**
 * What a batch did. Paths are relative to the study's folder.
 *
 * @param axes what is varied besides the workload and the seed: "threads", then each swept setting
 * @param recordings how often a workload is recorded, at most
 * @param runs the analyses that finished
 */
public record Study(
    String title,
    String version,
    List<String> axes,
    int recordings,
    List<Run> runs,
    List<Job> jobs,
    List<Skipped> skipped) {

  /** A workload with a value for each axis. A value is empty where the axis does not apply. */
  public record Configuration(String workload, List<String> values) {}

  /**
   * One analysis, and the folder of its reports.
   *
   * @param recording counts from 1
   */
  public record Run(Configuration configuration, int recording, long seed, String folder) {}

  /** How far a job has come. */
  public enum Status {
    FINISHED,
    FAILED,
    UNFINISHED
  }

  /**
   * A recording or an analysis.
   *
   * @param failure why it failed; empty if it did not
   */
  public record Job(String id, String description, Status status, String failure, String log) {}

  /** A workload that could not be run. */
  public record Skipped(String workload, String reason) {}

  public List<Job> jobs(Status status) {
    return jobs.stream().filter(job -> job.status == status).toList();
  }
}
