package dev.faultline.analyzer.record.schedule;

import java.util.List;

/**
 * A schedule. After its last turn, each thread runs until it stops, and the one that has waited
 * longest comes next.
 *
 * @param program the file name of the program that it is for; or empty for the first that starts a
 *     thread
 * @param libraries the names of the other files that its sites may lie in
 */
public record Itinerary(String program, List<String> libraries, List<Turn> turns) {
  /** Whole sentences on how a run has strayed from it; none if it has not. */
  public List<String> strayings(Course course) {
    int left = course.leftAt() >= 0 ? course.leftAt() : course.followed();
    // The last turn lasts until the process ends.
    if (course.leftAt() < 0 && left >= turns.size() - 1) {
      return List.of();
    }
    Turn turn = turns.get(left);
    return List.of(
        "The run left the schedule at turn %d of %d, where thread %d should have %s. The program or its input differs from the one that was explored, so explore it again."
            .formatted(left + 1, turns.size(), turn.thread(), turn.task()));
  }
}
