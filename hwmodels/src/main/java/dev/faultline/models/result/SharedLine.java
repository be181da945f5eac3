package dev.faultline.models.result;

import java.util.List;

/**
 * A cache line that threads took from each other.
 *
 * @param falseMisses coherence misses that fetched nothing new that the thread used
 * @param trueMisses the other coherence misses
 * @param variables what lies in the line, by ascending offset
 * @param uses the bytes that each thread touched, from the first miss on
 * @param pairs the falsely sharing sites, the most frequent first; empty under true sharing alone
 */
public record SharedLine(
    long address,
    long falseMisses,
    long trueMisses,
    List<Occupant> variables,
    List<Use> uses,
    List<Pair> pairs) {

  /** A variable whose first touched byte lies at {@code offset} in the line. */
  public record Occupant(int offset, Variable variable) {}

  /** Bit n of a mask stands for byte n of the line. */
  public record Use(int thread, long readMask, long writeMask) {}

  /**
   * An access that missed, and the latest write that had taken the line. Offsets are within the
   * line. They and the two sites' threads are those of the first miss.
   *
   * @param variable what the access that missed touched
   * @param missed all the accesses that missed
   * @param took all the writes that took the line
   */
  public record Pair(
      ExceptionKind kind,
      long count,
      Variable variable,
      int offset,
      AccessSite access,
      int otherOffset,
      AccessSite other,
      Side missed,
      Side took) {}

  /**
   * One side of a pair, over all its misses.
   *
   * @param threads ascending
   * @param offsets bit n is set if an access started at byte n
   * @param member what the source calls the accessed object, such as {@code box->letter}; or empty
   */
  public record Side(List<Integer> threads, long offsets, String member) {}
}
