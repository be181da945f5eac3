package dev.faultline.models.result;

import java.util.List;
import java.util.Map;

/**
 * When the threads of a replay ran, and what they waited for. Its size does not grow with the
 * trace.
 *
 * @param columnCycles the stretch of time that one column of a row stands for
 * @param rows one for each of the first threads
 * @param threadCycles the lives of all threads, added up
 * @param waits the costliest first
 */
public record Activity(
    long cycles, long columnCycles, List<Row> rows, long threadCycles, List<Wait> waits) {
  public static final Activity NONE = new Activity(0, 1, List.of(), 0, List.of());

  /** What a thread waits for. */
  public enum Cause {
    LOCK,
    BARRIER,
    CONDITION,
    SEMAPHORE,
    JOIN,
    /** An atomic variable, a flag or a channel. */
    DATA,
    /** Its place in the recorded order, which the program itself does not ask for. */
    ORDER,
    CORE
  }

  /**
   * A thread's life.
   *
   * @param waiting the cycles that it waited in each column, for the causes that it met
   * @param waitedAt for the same causes and columns, an index into the activity's waits, or {@link
   *     #UNLISTED}: one at which it waited there, and the one with most of the time if there is
   *     such
   */
  public record Row(
      int thread,
      long start,
      long end,
      Map<Cause, List<Long>> waiting,
      Map<Cause, List<Integer>> waitedAt) {
    public static final int UNLISTED = -1;
  }

  /**
   * All the waits with one cause at one source line.
   *
   * @param stack that of the first
   */
  public record Wait(
      Cause cause,
      SourceFrame location,
      List<SourceFrame> stack,
      long count,
      long cycles,
      long longest) {}
}
