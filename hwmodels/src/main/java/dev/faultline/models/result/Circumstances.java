package dev.faultline.models.result;

import java.util.List;
import java.util.stream.Stream;

/**
 * What a programmer needs beside the places of a race or bug.
 *
 * @param threads those at its places, ascending
 * @param sides of a race, the later access and then the earlier; empty if they are not known
 * @param advice whole sentences that name the fix; empty if the trace shows none
 * @param commands the command line of each process that had it; empty if the trace has one process
 */
public record Circumstances(
    List<Origin> threads, List<Side> sides, String advice, List<List<String>> commands) {

  public static final Circumstances NONE = new Circumstances(List.of(), List.of(), "", List.of());

  /**
   * Where a thread came from.
   *
   * @param name what the program called it; or empty
   * @param creator -1 for the main thread, or if it is not known
   * @param creation the creator's call stack
   */
  public record Origin(int thread, String name, int creator, List<SourceFrame> creation) {}

  /**
   * One access of a race.
   *
   * @param action a noun, such as "read", "write", "close" or {@link #FREE}
   * @param locks the names of those that its thread held
   */
  public record Side(String action, List<String> locks) {
    public static final String FREE = "free";
  }

  /** Whether it is a race in which one side frees the memory. */
  public boolean isUseAfterFree() {
    return sides.stream().anyMatch(side -> side.action.equals(Side.FREE));
  }

  /** The same, with the processes in which the other was seen. */
  public Circumstances alsoIn(Circumstances other) {
    return new Circumstances(
        threads,
        sides,
        advice,
        Stream.concat(commands.stream(), other.commands.stream()).distinct().toList());
  }
}
