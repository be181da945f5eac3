package dev.faultline.models.filter;

import dev.faultline.models.Watcher;
import java.util.Optional;

/**
 * A watcher that gives the same results when it is spared accesses that tell it nothing new.
 *
 * <p>A line is <em>contended</em> while two threads use it with no synchronisation between them,
 * and one of them writes. Every access to a contended line is offered, and every atomic one.
 */
public interface Filterable extends Watcher {
  /** What it must be told of the other lines, or empty if it must have every access after all. */
  Optional<FilterNeeds> needs();

  /**
   * Says, before the replay, that every batch will be a {@link FilteredBatch}.
   *
   * @param totals of the accesses before filtering
   */
  void expectFiltered(AccessTotals totals);
}
