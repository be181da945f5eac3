package dev.faultline.analyzer.replay;

import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import org.jspecify.annotations.Nullable;

/**
 * A part of a run, to be replayed by new models. A prologue and a lead-in warm them up, and they
 * count from {@code start} on.
 *
 * @param whole the finished replay that made the cuts
 * @param end null for the end of the run
 */
public record Excerpt(Scheduler whole, Cut leadIn, Cut start, @Nullable Cut end, Past past) {
  /** What stands for the run before the lead-in. */
  public interface Past {
    /** Lanes whose models have caches of one size may share it. */
    Prologue prologueFor(Scheme model);

    /** Follows those accesses of the prologue that are to leave their line in no private cache. */
    void evict(Scheme model, int core, long address);

    /** Comes after the prologue, for each live thread. */
    void restoreLineStates(Scheme model, ModelThread thread);

    /** Comes just before the model starts to count. */
    void fillSharedCache(Scheme model);

    /**
     * Comes just before it finishes, with the cycles by which the average busy core was through
     * before the last.
     */
    void discountStraggling(Scheme model, double cycles);
  }
}
