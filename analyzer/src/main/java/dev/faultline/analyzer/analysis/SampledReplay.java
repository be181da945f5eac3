package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.findings.WaitTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.Excerpt;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.sample.CacheSizes;
import dev.faultline.analyzer.sample.Estimates;
import dev.faultline.analyzer.sample.Excerpts;
import dev.faultline.analyzer.sample.RunProfile;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.analyzer.sample.Strata;
import dev.faultline.analyzer.steering.CoreReplays;
import dev.faultline.models.Measurements;
import dev.faultline.models.SchemeType;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.schemes.avalon.RegionSchemes;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;

/** Estimates what the models would measure in one process, from samples of it. */
final class SampledReplay implements AutoCloseable {
  // A guess at what a sample needs, for its past and for each scheme with its baselines.
  private static final long BYTES_PER_SAMPLE = 192L << 20;
  private static final long BYTES_PER_SCHEME = 32L << 20;

  private final Plan plan;
  private final SourceNames names;
  private final SuspectsOfProcess suspects;
  private final AnalysisRequest request;
  private final Control control;
  private final Executor background;
  private final Replay replay;
  private final Lane whole;
  private final RunProfile profile;
  private final CoreReplays coreReplays;

  /** That of the first run. */
  private Coverage coverage = Coverage.WHOLE;

  SampledReplay(
      Plan plan,
      SuspectsOfProcess suspects,
      AnalysisRequest request,
      Control control,
      Executor background) {
    this.plan = plan;
    names = new SourceNames(plan.blocks());
    this.suspects = suspects;
    this.request = request;
    this.control = control;
    this.background = background;
    replay = new Replay(plan, request.schedule(), request.jobs(), control.timings());
    Settings coarse =
        request
            .settings()
            .with(
                ReplayOptions.SLICE,
                RunProfile.sliceFor(request.settings(), plan.process().summary()));
    whole = replay.newLane(new ReplayOptions(0, coarse, control.deadline()));
    profile =
        new RunProfile(
            whole,
            request.settings(),
            plan.process().summary(),
            CacheSizes.usualOf(request.schemes(), request.settings()));
    coreReplays = new CoreReplays(plan, null, control, background);
  }

  /** Adds the results of all schemes but the race detectors. */
  void run(Results results, boolean principal) {
    results.addAtomics(Results.located(plan.evidence(), names));
    List<SchemeType> types = sampledSchemes(request);
    List<SchemeType> exact = schemes(request, false);
    for (int i = 0; i < request.runs(); i++) {
      int run = i;
      replay(replay, request.jobs(), exact, run)
          .forEach((type, outcome) -> results.collect(outcome, type, run, principal));
    }
    profile();
    if (control.deadline().wasMissed() || profile.isEmpty()) {
      return;
    }
    for (int i = 0; i < request.runs(); i++) {
      int run = i;
      estimate(types, run)
          .forEach((type, outcome) -> results.collect(outcome, type, run, principal));
    }
    if (control.deadline().wasMissed()) {
      results.caveats.add("Exceptions come from the samples that were replayed by then.");
    } else if (principal) {
      results.parallelism = whole.scheduler.parallelism();
      results.activity = WaitTable.activity(whole.scheduler, names);
      results.coverage = coverage;
      results.warnOfSerialWindow(profile.code);
      results.caveats.addAll(caveats(types));
    } else {
      results.caveats.add(
          "Other long processes were sampled too, so most of their exceptions are missing.");
    }
  }

  static List<SchemeType> sampledSchemes(AnalysisRequest request) {
    return schemes(request, true);
  }

  /** Those that are sampled, or else replayed whole. Race detectors are neither. */
  private static List<SchemeType> schemes(AnalysisRequest request, boolean sampled) {
    boolean samplesUntimed = request.settings().get(SampleSettings.UNTIMED);
    return request.schemes().stream()
        .filter(type -> !(type instanceof RaceDetectorType))
        .filter(type -> sampled == (samplesUntimed || !(type instanceof WatcherType)))
        .toList();
  }

  private void profile() {
    long total = plan.process().summary().accesses();
    whole.name("profile");
    whole.feed(
        profile,
        segments ->
            control
                .progress()
                .advanced("Choosing samples", Math.min(total, profile.accesses()), total));
    replay.run(whole);
  }

  /**
   * Replays samples of its own for one run. An outcome fails if any of its scheme's samples did.
   */
  private Map<SchemeType, CompletableFuture<SchemeOutcome>> estimate(
      List<SchemeType> types, int run) {

    Strata strata =
        control
            .timings()
            .of(
                "choose samples",
                () ->
                    new Strata(
                        profile,
                        request.settings().get(SampleSettings.SAMPLES),
                        request.seed() + run));
    int[] pieces = strata.pieces();
    Excerpts excerpts = new Excerpts(profile, CacheSizes.allOf(types, request.settings()));
    Semaphore freeCores = new Semaphore(samplesAtOnce(types));
    List<CompletableFuture<Map<SchemeType, CompletableFuture<SchemeOutcome>>>> samples =
        new ArrayList<>();
    for (int piece : pieces) {
      freeCores.acquireUninterruptibly();
      if (control.deadline().stops(0)
          || samples.stream().anyMatch(CompletableFuture::isCompletedExceptionally)) {
        break;
      }
      control.progress().advanced("Replaying samples", samples.size(), pieces.length);
      Excerpt excerpt = control.timings().of("recall the past", () -> excerpts.of(piece));
      samples.add(
          CompletableFuture.supplyAsync(
                  () -> replay(replay.only(excerpt), 1, types, run), background)
              .whenComplete((outcomes, failure) -> freeCores.release()));
    }
    CompletableFuture.allOf(samples.toArray(CompletableFuture<?>[]::new)).join();
    if (run == 0) {
      coverage =
          new Coverage(
              pieces.length, strata.share(), profile.functionsOf(pieces, names::functionOf));
    }
    Map<SchemeType, CompletableFuture<SchemeOutcome>> estimates = new LinkedHashMap<>();
    for (SchemeType type : types) {
      var parts = samples.stream().map(sample -> Objects.requireNonNull(sample.join().get(type)));
      estimates.put(
          type,
          CompletableFuture.supplyAsync(
              () -> scale(strata, parts.map(CompletableFuture::join).toList()), Runnable::run));
    }
    return estimates;
  }

  private int samplesAtOnce(List<SchemeType> types) {
    long room =
        Runtime.getRuntime().maxMemory() / 2 / (BYTES_PER_SAMPLE + BYTES_PER_SCHEME * types.size());
    return (int) Math.max(1, Math.min(request.jobs(), room));
  }

  /** What a reader must know of the estimates for these schemes. */
  private List<String> caveats(List<SchemeType> types) {
    List<String> caveats = new ArrayList<>();
    caveats.add(
        String.format(
            Locale.ROOT,
            "Costs are estimated from %,d samples, which hold %.1f%% of the accesses. Peaks, rare counts and distributions are not estimated, and false sharing was not looked for.",
            coverage.samples(),
            100 * coverage.share()));
    String ids = types.stream().map(type -> type.info().id()).collect(Collectors.joining(", "));
    caveats.add("The exceptions of " + ids + " come from the samples only, so most are missing.");
    if (types.stream().anyMatch(RegionSchemes::waits)) {
      caveats.add(
          "A scheme's wait for another thread ends with its sample, so the costs of long waits are too low.");
    }

    if (coreReplays.hasReordered()) {
      caveats.add(
          "In samples, out-of-order cores do not keep the recorded order of races, so they may raise on a path that the program would not take.");
    }
    return caveats;
  }

  @Override
  public void close() {
    profile.close();
  }

  private Map<SchemeType, CompletableFuture<SchemeOutcome>> replay(
      Replay part, int jobs, List<SchemeType> types, int run) {
    PassQueue queue = new PassQueue(part, plan, jobs);
    Passes passes =
        new Passes(
            plan, queue, names, coreReplays, suspects, request, run, control, accesses -> {});
    Map<SchemeType, CompletableFuture<SchemeOutcome>> outcomes = new HashMap<>();
    List<WatcherType> watching = new ArrayList<>();
    for (SchemeType type : types) {
      if (type instanceof WatcherType watcher) {
        watching.add(watcher);
      } else {
        outcomes.put(type, passes.alone(type));
      }
    }
    if (!watching.isEmpty()) {
      var shared = queue.add(() -> SharedPass.open(passes, watching, false, jobs, null));
      for (WatcherType type : watching) {
        outcomes.put(
            type,
            shared.thenApply(
                result -> Objects.requireNonNull(result.outcomes().get(type.info().id()))));
      }
    }
    queue.runAll();
    return outcomes;
  }

  private SchemeOutcome scale(Strata strata, List<SchemeOutcome> parts) {
    return new SchemeOutcome(
        parts.stream().flatMap(part -> part.findings().stream()).toList(),
        control.deadline().wasMissed()
            ? new Measurements()
            : Estimates.of(strata, parts.stream().map(SchemeOutcome::measurements).toList()));
  }
}
