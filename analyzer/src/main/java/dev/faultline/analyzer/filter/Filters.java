package dev.faultline.analyzer.filter;

import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.Watcher;
import dev.faultline.models.filter.FilterNeeds;
import dev.faultline.models.filter.Filterable;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Decides whether a replay of one plan can be filtered. Its replays share their surveys. */
public final class Filters {
  /** With these, the lines of one access are few, and lie in different sets. */
  private static final int MIN_LINE_BYTES = 16;

  private static final int MIN_WAY_BYTES = 2 * AccessBits.MAX_SIZE;
  private static final int MAX_LINES_OF_ACCESS = AccessBits.MAX_SIZE / MIN_LINE_BYTES + 1;

  private static final int ACCESSES_WORTH_A_STEP = 8;
  private static final long FEW_STEPS = 1 << 20;

  private final Plan plan;
  private final int jobs;
  private final Map<FilterNeeds, Contention> surveys = new ConcurrentHashMap<>();

  public Filters(Plan plan, int jobs) {
    this.plan = plan;
    this.jobs = jobs;
  }

  /** Puts a filter before the models if they all allow it, and says whether it did. */
  public boolean apply(Replay replay, ReplayOptions options, List<Watcher> models) {
    // A cache that threads share does not follow from one thread's stream.
    if (!options.settings().get(ReplayOptions.FILTER)
        || options.settings().get(ReplayOptions.CORES) != 0
        || options.settings().get(ReplayOptions.WARMUP) != 0
        || plan.steps().size() > FilterNeeds.MAX_THREADS
        || isMostlySteps()
        || !NativeMemory.AVAILABLE) {
      return false;
    }
    FilterNeeds needs = needsOf(models).filter(all -> canFollow(all.cache())).orElse(null);
    if (needs == null) {
      return false;
    }
    Contention contention =
        surveys.computeIfAbsent(
            new FilterNeeds(null, false, needs.repeats(), needs.otherLockOrders()),
            surveyed -> LineSurvey.of(plan, surveyed, jobs));
    models.forEach(model -> ((Filterable) model).expectFiltered(contention.totals));
    replay.filter(
        thread -> new ThreadFilter(plan, thread, options.schedule(), needs, contention),
        MAX_LINES_OF_ACCESS * contention.blocks.mostAccesses);
    return true;
  }

  public static boolean mayFilter(Watcher model) {
    return needsOf(model).isPresent();
  }

  /** The survey goes through the steps twice more, which can cost more than the filter saves. */
  private boolean isMostlySteps() {
    long steps = plan.steps().stream().mapToLong(StepStream::count).sum();
    return steps > Math.max(FEW_STEPS, plan.process().summary().accesses() / ACCESSES_WORTH_A_STEP);
  }

  private static Optional<FilterNeeds> needsOf(List<Watcher> models) {
    Optional<FilterNeeds> needs = Optional.of(FilterNeeds.NOTHING);
    for (Watcher model : models) {
      Optional<FilterNeeds> own = needsOf(model);
      needs = needs.flatMap(others -> own.flatMap(others::and));
    }
    return needs;
  }

  private static Optional<FilterNeeds> needsOf(Watcher model) {
    return model instanceof Filterable filterable ? filterable.needs() : Optional.empty();
  }

  private static boolean canFollow(@Nullable CacheGeometry cache) {
    return cache == null
        || (cache.lineBytes() >= MIN_LINE_BYTES
            && (long) cache.sets() * cache.lineBytes() >= MIN_WAY_BYTES);
  }
}
