package dev.faultline.analyzer.record.schedule;

import dev.faultline.analyzer.record.ring.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a controlled run did.
 *
 * @param steps its visits to points while it had several threads
 * @param longRuns how often a thread ran so long that it had to yield
 * @param visits the same steps, by site
 * @param orders for each pair of the directions, the orders that it ran in, as protocol.h's bits
 * @param newCode the sites of the superblocks that no earlier try of its server had run
 * @param followed the planned turns that are over
 * @param leftAt the first of them that could not be taken as planned, or -1
 */
public record Course(
    List<Turn> turns,
    boolean isDeadlocked,
    long steps,
    long longRuns,
    Map<Long, Long> visits,
    List<Integer> orders,
    List<Long> newCode,
    int followed,
    int leftAt) {
  /**
   * Of a run that never ended: without most of the yields at its end, which the usual schedule
   * repeats.
   */
  public List<Turn> turnsUntilAllSpin() {
    int end = turns.size();
    while (end > 0
        && Set.of(Protocol.TurnEnd.TURN_YIELDS, Protocol.TurnEnd.TURN_OPEN)
            .contains(turns.get(end - 1).end())) {
      end--;
    }
    List<Turn> kept = new ArrayList<>(turns.subList(0, end));
    turns.stream().skip(end).limit(1).map(Turn::unforced).forEach(kept::add);
    return kept;
  }
}
