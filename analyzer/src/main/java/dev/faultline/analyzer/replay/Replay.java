package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.models.Scheme;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One interleaving of a plan, on as many cores as the options allow.
 *
 * <p>A lane is a scheduler and a model on a Java thread of their own. Lanes work the same
 * interleaving out for themselves, so there can be several only if no model steers or stops it.
 * Cores that have no lane decode.
 */
public final class Replay {
  /** This many keep up with the fastest model. */
  private static final int MAX_HELPERS = 4;

  private final Plan plan;
  private final ReplayOptions options;
  private final Map<Integer, String> names = new HashMap<>();
  private final CallTree calls = new CallTree();
  private final List<Scheduler> lanes = new ArrayList<>();
  private final AtomicReference<@Nullable Throwable> firstFailure = new AtomicReference<>();

  private @Nullable BlockFlows flows;

  public Replay(Plan plan, ReplayOptions options) {
    this.plan = plan;
    this.options = options;
    addLane();
  }

  /** Adds a model to a lane's name in the timings. */
  public void name(int lane, String model) {
    names.merge(lane, model, (earlier, later) -> earlier + ", " + later);
  }

  public void addLane() {
    lanes.add(new Scheduler(plan, options, calls));
  }

  public Scheduler lane(int index) {
    return lanes.get(index);
  }

  /** Makes the batches say which loads each access depends on. That slows decoding down. */
  public void trackLoads(BlockFlows blockFlows) {
    flows = blockFlows;
  }

  /** Feeds each lane's model, and tells {@code progress} of each further stretch of accesses. */
  public void run(List<? extends Scheme> models, LongConsumer progress) {
    int cores = Math.max(lanes.size(), options.jobs());
    IntFunction<BatchFiller> decoders =
        thread -> new ThreadDecoder(plan, thread, options.schedule(), flows);
    BatchSupply supply =
        new BatchSupply(plan, lanes.size(), cores > 1, decoders, options.control().timings());
    List<CompletableFuture<?>> helpers = new ArrayList<>();
    List<CompletableFuture<?>> otherLanes = new ArrayList<>();
    for (int i = Math.min(MAX_HELPERS, cores - lanes.size()); i > 0; i--) {
      helpers.add(start("decoder", () -> work(supply, supply::help)));
    }
    for (int i = 1; i < lanes.size(); i++) {
      int lane = i;
      otherLanes.add(start("lane", () -> runLane(supply, lane, models.get(lane), count -> {})));
    }
    runLane(supply, 0, models.get(0), progress);
    otherLanes.forEach(CompletableFuture::join);
    supply.stop();
    helpers.forEach(CompletableFuture::join);
    if (firstFailure.get() != null) {
      throw TaskFailures.unwrap(new CompletionException(firstFailure.get()));
    }
  }

  private void runLane(BatchSupply supply, int lane, Scheme model, LongConsumer progress) {
    options
        .control()
        .timings()
        .run(
            names.getOrDefault(lane, "replay"),
            () ->
                work(
                    supply,
                    space ->
                        lanes.get(lane).run(model, new LaneSupply(supply, lane, space), progress)));
    supply.leave(lane);
  }

  private void work(BatchSupply supply, Consumer<Workspace> job) {
    try (Workspace workspace = new Workspace(plan.process().newReader(), calls.newNumbering())) {
      job.accept(workspace);
    } catch (RuntimeException | Error failure) {
      firstFailure.compareAndSet(null, failure);
      supply.stop();
    }
  }

  private static CompletableFuture<?> start(String name, Runnable job) {
    return CompletableFuture.runAsync(job, task -> Daemons.named(name).newThread(task).start());
  }
}
