package dev.faultline.analyzer.batch;

import dev.faultline.reports.papers.Papers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A study as its TOML file describes it, checked. Setting values are in their canonical form.
 *
 * @param timeoutSeconds for each job; 0 for none
 * @param memoryMegabytes for each job; 0 when not given
 */
record Manifest(
    String title,
    List<Workload> workloads,
    List<Path> plugins,
    List<String> schemes,
    boolean isAsInPapers,
    List<Long> threads,
    List<Long> seeds,
    int recordings,
    String schedule,
    @Nullable Path rules,
    Map<String, String> settings,
    Map<String, List<String>> sweep,
    long timeoutSeconds,
    long memoryMegabytes,
    Slurm slurm) {
  List<String> schemesFor(Workload workload, String threadCount) {
    return schemes.stream()
        .filter(scheme -> !isAsInPapers || Papers.ran(scheme, workload.name(), threadCount))
        .toList();
  }

  /**
   * What to ask of a cluster.
   *
   * @param options for sbatch, such as {@code --partition=short}
   * @param scratch a folder on each node's own disk; empty for the node's {@code TMPDIR}
   */
  record Slurm(List<String> options, long memoryMegabytes, int cores, String scratch) {}
}
