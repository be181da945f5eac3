package dev.faultline.models.result;

import java.util.List;

/**
 * A cache line that threads took from each other.
 *
 * @param falseMisses coherence misses that fetched nothing new that the thread used
 * @param trueMisses the other coherence misses
 * @param variables what lies in the line, by ascending offset
 * @param uses the bytes that each thread touched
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
   * line.
   *
   * @param variable what the access that missed touched
   */
  public record Pair(
      ExceptionKind kind,
      long count,
      Variable variable,
      int offset,
      AccessSite access,
      int otherOffset,
      AccessSite other) {}
}
