package dev.faultline.analyzer.batch;

import dev.faultline.reports.study.Study;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One run of {@code faultline}. Its id is made from everything that its result depends on. */
sealed interface Job {
  String id();

  String description();

  /** The id of the trace that it makes or reads. */
  String traceId();

  /**
   * Records a workload.
   *
   * @param options for {@code faultline record}
   * @param stdin a file; null for {@code stdinText}
   */
  record Recording(
      String id,
      String description,
      Path directory,
      List<String> options,
      List<String> command,
      Map<String, String> environment,
      @Nullable Path stdin,
      String stdinText)
      implements Job {
    @Override
    public String traceId() {
      return id;
    }
  }

  /**
   * Analyses a trace with one seed and one value of each setting.
   *
   * @param options for {@code faultline analyze}
   * @param recording null if the trace is the user's
   * @param planId stands for all that its plan depends on; null if no other job has that plan
   * @param take which of the workload's recordings it reads, from 1
   */
  record Analysis(
      String id,
      String description,
      String traceId,
      Path trace,
      @Nullable Recording recording,
      @Nullable String planId,
      List<String> options,
      Study.Configuration configuration,
      int take,
      long seed)
      implements Job {}
}
