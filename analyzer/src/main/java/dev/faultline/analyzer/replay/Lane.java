package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.models.Scheme;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A model, and the scheduler that interleaves the threads for it alone. */
public final class Lane {
  public final Scheduler scheduler;

  /** What it is called in the timings. */
  String name = "";

  @Nullable BlockFlows flows;
  Skim.@Nullable Grain grain;
  private @Nullable Scheme model;
  private LongConsumer progress = accesses -> {};
  private @Nullable RuntimeException failure;

  Lane(
      Plan plan,
      Schedule schedule,
      ReplayOptions options,
      CallTree calls,
      @Nullable Excerpt excerpt) {
    scheduler = new Scheduler(plan, schedule, options, calls, excerpt);
  }

  /** Adds to its name in the timings. */
  public void name(String part) {
    name = name.isEmpty() ? part : name + ", " + part;
  }

  /** Sets its model, and who is told of each further stretch of accesses. */
  public void feed(Scheme scheme, LongConsumer told) {
    model = scheme;
    progress = told;
  }

  /** Makes its batches say which loads each access depends on. That slows decoding down. */
  public void trackLoads(BlockFlows blockFlows) {
    flows = blockFlows;
  }

  /** Gives it only {@link Skim}s, which {@link Scheduler#cut} needs. It must then run alone. */
  public void skim(Skim.Grain skimmed) {
    grain = skimmed;
  }

  /** Throws what ended it early, if anything did. */
  public void checkFinished() {
    if (failure != null) {
      throw failure;
    }
  }

  void run(LaneSupply supply) {
    try {
      scheduler.run(Objects.requireNonNull(model), supply, progress);
    } catch (RuntimeException thrown) {
      failure = thrown;
    }
  }
}
