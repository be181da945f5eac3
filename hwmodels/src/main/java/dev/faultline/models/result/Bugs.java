package dev.faultline.models.result;

import java.util.List;

/**
 * What the search for faults other than data races found.
 *
 * @param searched whether there was a search
 * @param found the gravest first
 * @param suppressed those that the rules removed
 * @param hangs one for each process that was stopped from outside
 */
public record Bugs(boolean searched, List<Bug> found, int suppressed, List<Hang> hangs) {
  public static final Bugs NOT_SEARCHED = new Bugs(false, List.of(), 0, List.of());

  /**
   * Where the threads were when Ctrl-C or a time-out stopped their process. It is no bug in itself.
   *
   * @param places with roles as a {@link Bug}'s
   */
  public record Hang(List<Finding.Related> places, Circumstances circumstances) {}
}
