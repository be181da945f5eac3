package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Scheduler;
import dev.faultline.analyzer.replay.SchemeException;
import dev.faultline.analyzer.steering.CoreReplays;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The replays of one process under one seed. Each may run on any Java thread. */
final class Passes {
  private record Finished(Scheme scheme, SchemeHost host, long accessLimit) {}

  final AnalysisRequest request;
  final ReplayOptions options;
  final SuspectsOfProcess suspects;
  final LongConsumer progress;
  final SourceNames names;

  private final Plan plan;
  private final CoreReplays coreReplays;

  /** The baselines that have been started. Several schemes may name the same one. */
  private final Map<Function<Host, Scheme>, CompletableFuture<Measurements>> started =
      new HashMap<>();

  Passes(
      Plan plan,
      SourceNames names,
      CoreReplays coreReplays,
      SuspectsOfProcess suspects,
      AnalysisRequest request,
      ReplayOptions options,
      LongConsumer progress) {
    this.plan = plan;
    this.names = names;
    this.coreReplays = coreReplays;
    this.suspects = suspects;
    this.request = request;
    this.progress = progress;
    this.options = options;
  }

  /**
   * Starts a scheme that steers replay, and its baselines. They cover as much of the trace as it
   * does, so under fail-stop they must wait for it.
   */
  CompletableFuture<SchemeOutcome> alone(SchemeType type, Executor pool) {
    CompletableFuture<Finished> own = CompletableFuture.supplyAsync(() -> steer(type), pool);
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
              machine -> limit.thenApplyAsync(most -> baseline(type, machine, most), pool)));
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

  private Finished steer(SchemeType type) {
    Replay replay = newReplay();
    Scheduler scheduler = replay.lane(0);
    replay.name(0, type.info().id());
    SchemeHost host = newHost(scheduler);
    if (request.stopAtFirst()) {
      host.stopAtFirst(request.rules(), () -> scheduler.stopAfter(0));
    }
    Scheme scheme = run(type, replay, type.create(request.settings(), host));
    long limit = host.hasStopped() ? Math.max(1, scheduler.accesses()) : Long.MAX_VALUE;
    return new Finished(scheme, host, limit);
  }

  private Measurements baseline(SchemeType type, Function<Host, Scheme> machine, long accessLimit) {
    Replay replay = newReplay();
    Scheduler scheduler = replay.lane(0);
    scheduler.stopAfter(accessLimit);
    replay.name(0, "baselines of " + type.info().id());
    Scheme scheme = run(type, replay, machine.apply(newHost(scheduler)));
    Measurements measurements = new Measurements();
    scheme.measure(measurements, Map.of());
    return measurements;
  }

  private Scheme run(SchemeType type, Replay replay, Scheme model) {
    checkCreated(type, model);
    try {
      coreReplays.run(replay, model, progress);
      return model;
    } catch (SchemeException fault) {
      throw fault.in(type);
    }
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

  Replay newReplay() {
    return new Replay(plan, options);
  }

  SchemeHost newHost(Scheduler scheduler) {
    return new SchemeHost(scheduler, names, options.seed(), plan.steps().size(), plan.peakBytes());
  }
}
