package dev.faultline.analyzer.record.schedule;

import dev.faultline.analyzer.record.ring.Protocol;

/**
 * A thread runs, up to a site or until it stops by itself.
 *
 * @param count which of the thread's visits to the site it is, or how often the thread yields
 * @param timeIsUp whether the turn begins when its sleep or its timed wait is over
 * @param place its end in the source, for messages; or empty
 */
public record Turn(
    int thread, Protocol.TurnEnd end, long site, long count, boolean timeIsUp, String place) {
  public boolean isForced() {
    return end == Protocol.TurnEnd.TURN_AT_SITE;
  }

  /** The same, but the thread goes on until it stops by itself. */
  public Turn unforced() {
    return new Turn(thread, Protocol.TurnEnd.TURN_OPEN, 0, 0, timeIsUp, "");
  }

  public Turn at(String where) {
    return new Turn(thread, end, site, count, timeIsUp, where);
  }

  /** A phrase such as "run to bank.c:12". */
  String task() {
    String where = place.isEmpty() ? "" : " at " + place;
    return switch (end) {
      case TURN_AT_SITE -> "run to " + (place.isEmpty() ? "its switch" : place);
      case TURN_WAITS -> "run until it waited" + where;
      case TURN_YIELDS -> "run until it yielded" + where;
      case TURN_EXITS -> "run to its end";
      case TURN_OPEN -> "run";
    };
  }
}
