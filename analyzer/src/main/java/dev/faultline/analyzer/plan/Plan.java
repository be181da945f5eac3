package dev.faultline.analyzer.plan;

import dev.faultline.trace.ProcessTrace;
import java.util.List;

/**
 * A process with its synchronisation decided. Any number of replays may read it at once.
 *
 * @param steps for each thread
 * @param roots the threads that nobody forks
 * @param peakThreads the most threads that were alive at once in the recording
 * @param peakBytes the most memory that was
 */
public record Plan(
    ProcessTrace process,
    BlockTable blocks,
    List<StepStream> steps,
    List<Integer> roots,
    int peakThreads,
    long peakBytes,
    List<Evidence> evidence,
    Units units,
    StepStore store)
    implements AutoCloseable {

  /**
   * Why a variable counts as synchronisation.
   *
   * @param instruction where that showed, or -1
   */
  public record Evidence(String variable, String reason, int instruction) {}

  @Override
  public void close() {
    store.close();
  }
}
