package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.stream.CallTree;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@linkplain Lane lanes} side by side over one plan, which it decodes once for them all. Each
 * has a Java thread of its own, and cores that have no lane decode.
 */
public final class Replay {
  /** This many keep up with the fastest model. */
  private static final int MAX_HELPERS = 4;

  private final Plan plan;
  private final Schedule schedule;
  private final int jobs;
  private final Timings timings;
  private final CallTree calls;
  private final @Nullable Excerpt excerpt;
  private final BlockTemplate[] templates;

  /** It may use {@code jobs} cores, which changes no result. */
  public Replay(Plan plan, Schedule schedule, int jobs, Timings timings) {
    this.plan = plan;
    this.schedule = schedule;
    this.jobs = jobs;
    this.timings = timings;
    calls = new CallTree();
    templates = BlockTemplate.allOf(plan.blocks());
    excerpt = null;
  }

  private Replay(Replay whole, Excerpt excerpt) {
    plan = whole.plan;
    schedule = whole.schedule;
    jobs = 1;
    timings = whole.timings;
    calls = whole.calls;
    templates = whole.templates;
    this.excerpt = excerpt;
  }

  /** Replays on one core only a part of the run, whose cuts one of this replay's lanes made. */
  public Replay only(Excerpt part) {
    return new Replay(this, part);
  }

  public Lane newLane(ReplayOptions options) {
    return new Lane(plan, schedule, options, calls, excerpt);
  }

  /** Runs a lane alone, and fails as it does. */
  public void run(Lane lane) {
    run(List.of(lane));
    lane.checkFinished();
  }

  /** Runs lanes to their ends. One that fails keeps its failure, but an error ends them all. */
  public void run(List<Lane> lanes) {
    BlockFlows flows =
        lanes.stream().map(lane -> lane.flows).filter(Objects::nonNull).findAny().orElse(null);
    IntFunction<BatchSource> decoders = thread -> sourceOf(thread, flows, lanes.get(0).grain);
    CoreRota rota = new CoreRota(lanes.size(), jobs, BatchSupply.capacityFor(plan));
    BatchSupply supply = new BatchSupply(plan, lanes.size(), rota.maxLead(), decoders, timings);
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    List<CompletableFuture<?>> helpers = new ArrayList<>();
    List<CompletableFuture<?>> running = new ArrayList<>();
    for (int i = Math.min(MAX_HELPERS, jobs - lanes.size()); i > 0; i--) {
      helpers.add(start("decoder", supply, failure, supply::help));
    }
    for (int i = 0; i < lanes.size(); i++) {
      int index = i;
      running.add(
          start("lane", supply, failure, space -> run(lanes.get(index), index, supply, rota, space))
              .thenRun(() -> rota.leave(index)));
    }
    running.forEach(CompletableFuture::join);
    supply.stop();
    helpers.forEach(CompletableFuture::join);
    if (failure.get() != null) {
      throw TaskFailures.unwrap(new CompletionException(failure.get()));
    }
  }

  private BatchSource sourceOf(int thread, @Nullable BlockFlows flows, Skim.@Nullable Grain grain) {
    if (grain != null) {
      return new Skimmer(plan, thread, templates, grain, () -> newDecoder(thread, null));
    }
    BatchFiller decoder = newDecoder(thread, flows);
    return excerpt == null ? decoder : new ExcerptSource(excerpt, thread, decoder);
  }

  private BatchFiller newDecoder(int thread, @Nullable BlockFlows flows) {
    return new ThreadDecoder(plan, thread, schedule, templates, flows);
  }

  private void run(Lane lane, int index, BatchSupply supply, CoreRota rota, Workspace workspace) {
    rota.awaitShift(index);
    LaneSupply own = new LaneSupply(supply, rota, index, lane.flows != null, workspace);
    timings.run(lane.name, () -> lane.run(own));
    supply.leave(index);
  }

  private CompletableFuture<?> start(
      String name,
      BatchSupply supply,
      AtomicReference<@Nullable Throwable> firstFailure,
      Consumer<Workspace> job) {
    return CompletableFuture.runAsync(
        () -> {
          try (Workspace space = new Workspace(plan.process().newReader(), calls.newNumbering())) {
            job.accept(space);
          } catch (RuntimeException | Error failure) {
            firstFailure.compareAndSet(null, failure);
            supply.stop();
          }
        },
        task -> Daemons.named(name).newThread(task).start());
  }
}
