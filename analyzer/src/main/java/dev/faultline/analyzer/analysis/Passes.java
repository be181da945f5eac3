package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.analysis.PassQueue.Pass;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Scheduler;
import dev.faultline.analyzer.replay.SchemeException;
import dev.faultline.analyzer.steering.CoreReplays;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The passes over one process under one seed. */
final class Passes {
  private record Finished(Scheme scheme, SchemeHost host, long accessLimit) {}

  final AnalysisRequest request;
  final Control control;
  final SuspectsOfProcess suspects;
  final LongConsumer progress;
  final SourceNames names;

  private final ReplayOptions options;
  private final PassQueue queue;
  private final Plan plan;
  private final CoreReplays coreReplays;

  /** The baselines that have been started. Several schemes may name the same one. */
  private final Map<Function<Host, Scheme>, CompletableFuture<Measurements>> started =
      new HashMap<>();

  Passes(
      Plan plan,
      PassQueue queue,
      SourceNames names,
      CoreReplays coreReplays,
      SuspectsOfProcess suspects,
      AnalysisRequest request,
      int run,
      Control control,
      LongConsumer progress) {
    this.plan = plan;
    this.queue = queue;
    this.names = names;
    this.coreReplays = coreReplays;
    this.suspects = suspects;
    this.request = request;
    this.control = control;
    this.progress = progress;
    options = new ReplayOptions(request.seed() + run, request.settings(), control.deadline());
  }

  /**
   * Queues a scheme that steers replay, and its baselines. They cover as much of the trace as it
   * does, so under fail-stop they must wait for it.
   */
  CompletableFuture<SchemeOutcome> alone(SchemeType type) {
    CompletableFuture<Finished> own = queue.add(() -> steer(type));
    CompletableFuture<Long> limit =
        request.stopAtFirst()
            ? own.thenApply(Finished::accessLimit)
            : CompletableFuture.completedFuture(Long.MAX_VALUE);
    Map<String, CompletableFuture<Measurements>> baselines = new HashMap<>();
    if (request.stopAtFirst()) {
      started.clear();
    }
    for (var named : type.baselines(request.settings()).entrySet()) {
      baselines.put(
          named.getKey(),
          started.computeIfAbsent(
              named.getValue(),
              machine ->
                  limit.thenCompose(most -> queue.add(() -> baseline(type, machine, most)))));
    }
    CompletableFuture<Void> measured =
        CompletableFuture.allOf(baselines.values().toArray(CompletableFuture<?>[]::new));
    return own.thenCombine(
        measured,
        (finished, none) -> {
          Map<String, Measurements> results = new HashMap<>();
          baselines.forEach((name, result) -> results.put(name, result.join()));
          return finished
              .host()
              .outcome(finished.scheme(), out -> finished.scheme().measure(out, results));
        });
  }

  private Pass<Finished> steer(SchemeType type) {
    Lane lane = newLane();
    Scheduler scheduler = lane.scheduler;
    lane.name(type.info().id());
    SchemeHost host = newHost(scheduler);
    if (request.stopAtFirst()) {
      host.stopAtFirst(request.rules(), () -> scheduler.stopAfter(0));
    }
    return pass(
        type,
        lane,
        type.create(request.settings(), host),
        scheme -> {
          long limit = host.hasStopped() ? Math.max(1, scheduler.accesses()) : Long.MAX_VALUE;
          return new Finished(scheme, host, limit);
        });
  }

  private Pass<Measurements> baseline(
      SchemeType type, Function<Host, Scheme> machine, long accessLimit) {
    Lane lane = newLane();
    lane.scheduler.stopAfter(accessLimit);
    lane.name("baselines of " + type.info().id());
    return pass(
        type,
        lane,
        machine.apply(newHost(lane.scheduler)),
        scheme -> {
          Measurements measurements = new Measurements();
          scheme.measure(measurements, Map.of());
          return measurements;
        });
  }

  private <T> Pass<T> pass(SchemeType type, Lane lane, Scheme model, Function<Scheme, T> result) {
    lane.feed(checkCreated(type, model), progress);
    return new Pass<>(
        List.of(lane),
        coreReplays.prepare(lane, model),
        () -> {
          try {
            lane.checkFinished();
          } catch (SchemeException fault) {
            throw fault.in(type);
          }
          return result.apply(model);
        });
  }

  static <T> T checkCreated(SchemeType type, @Nullable T model) {
    if (model == null) {
      throw new SchemeException("gave null for its model").in(type);
    }
    return model;
  }

  Units units() {
    return plan.units();
  }

  Lane newLane() {
    return queue.replay.newLane(options);
  }

  SchemeHost newHost(Scheduler scheduler) {
    return new SchemeHost(scheduler, names, options.seed(), plan.steps().size(), plan.peakBytes());
  }
}
