package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.Planner;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.SavedPlan;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.sample.CodeProfile;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.analyzer.steering.CoreReplays;
import dev.faultline.models.SchemeType;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Finding;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.settings.SettingException;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Replays a trace through schemes, and gathers what the reports show. */
public final class Analyzer {
  private static final double LOW_PARALLELISM = 1.2;
  private static final long MIN_INSTRUCTIONS_FOR_PARALLELISM = 10_000_000;

  private final Trace trace;
  private final AnalysisRequest request;
  private final Processes processes;
  private final Control control;
  private final Results results;
  private final long totalAccesses;

  /** The cores for the watchers of one seed. */
  private final int watchersJobs;

  /** Those with a free, in the process that is being analysed. */
  private final List<Finding> races = new ArrayList<>();

  private long replayedAccesses;

  private Analyzer(Trace trace, AnalysisRequest request, Control control) {
    this.trace = trace;
    this.request = request;
    this.control = control;
    processes = Processes.select(trace, request.process());
    results = new Results(request);
    long passes = 1;
    Set<Object> baselines = new HashSet<>();
    for (SchemeType type : request.schemes()) {
      if (!(type instanceof WatcherType)) {
        passes++;
        for (Object baseline : type.baselines(request.settings()).values()) {
          passes += baselines.add(baseline) || request.stopAtFirst() ? 1 : 0;
        }
      }
    }
    long accesses = processes.analysed().stream().mapToLong(p -> p.summary().accesses()).sum();
    totalAccesses = accesses * passes * request.runs();
    watchersJobs =
        (int) Math.max(Math.min(2, request.jobs()), request.jobs() / (passes * request.runs()));
  }

  /** Faultline's version. */
  public static String version() {
    return Objects.requireNonNullElse(
        Analyzer.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  /** Analyses of one trace, with the same rules and build, may share a folder for their plans. */
  public static Analysis analyze(
      Trace trace, AnalysisRequest request, Control control, @Nullable Path plans) {
    return new Analyzer(trace, request, control).run(plans);
  }

  private Analysis run(@Nullable Path plans) {
    results.addCaveatsOn(trace, processes);
    checkWarmup();
    // One job has no core for a search beside its walks and replays.
    Executor background =
        request.jobs() == 1
            ? Runnable::run
            : task -> Daemons.named("search").newThread(task).start();
    try {
      for (ProcessTrace process : processes.analysed()) {
        String name = "process-" + processes.all().indexOf(process);
        SavedPlan saved = plans == null ? null : new SavedPlan(plans.resolve(name), process);
        SuspectsOfProcess suspects =
            new SuspectsOfProcess(process, request, results::isDeclaredAtomic, control);
        if (isSampled(process)) {
          sample(process, saved, suspects, background);
        } else {
          replayWhole(process, saved, suspects, background);
        }
        if (suspects.findsBugs) {
          results.bugs.add(processes.placed(process, suspects.bugs().with(races), trace));
          results.caveats.addAll(suspects.bugs().caveats());
          races.clear();
        }
      }
    } catch (CompletionException failure) {
      throw TaskFailures.unwrap(failure);
    }
    advance(totalAccesses);
    if (control.deadline().wasMissed()) {
      results.caveats.add(
          "The analysis was interrupted, so it covers only the start of the run, and its metrics cannot be compared. 'faultline analyze' goes through all of a kept trace.");
    }
    return results.finish(trace, processes);
  }

  private void checkWarmup() {
    long warmup = request.settings().get(ReplayOptions.WARMUP);
    if (warmup == 0) {
      return;
    }
    long instructions = processes.principal().summary().instructions();
    if (warmup >= instructions) {
      throw new SettingException(
          String.format(
              Locale.ROOT,
              "a warm-up of %,d instructions leaves nothing of the trace's %,d; make it shorter",
              warmup,
              instructions));
    }
    results.caveats.add(
        String.format(
            Locale.ROOT,
            "The first %,d instructions were a warm-up, whose exceptions and costs are not counted.",
            warmup));
  }

  private boolean isSampled(ProcessTrace process) {
    if (!SampleSettings.isOn(request.settings())) {
      return false;
    }
    if (SampledReplay.sampledSchemes(request).isEmpty()) {
      if (request.schemes().stream().allMatch(RaceDetectorType.class::isInstance)) {
        results.caveats.add(
            "Races cannot be sampled, so the run was replayed whole. 'faultline check' is faster.");
      }
      return false;
    }
    boolean isShort = SampleSettings.isShort(request.settings(), process.summary().accesses());
    if (isShort && process == processes.principal()) {
      results.caveats.add("The run is too short to gain from sampling, so it was replayed whole.");
    }
    return !isShort;
  }

  /**
   * The race detectors would miss races in samples, or invent them, so they check the whole run.
   */
  private void sample(
      ProcessTrace process,
      @Nullable SavedPlan saved,
      SuspectsOfProcess suspects,
      Executor background) {
    boolean principal = process == processes.principal();
    var checked =
        CompletableFuture.supplyAsync(
            () -> suspects.check(request.schemesOfKind(RaceDetectorType.class)), background);
    try (Plan plan = plan(process, saved);
        SampledReplay sampled = new SampledReplay(plan, suspects, request, control, background)) {
      sampled.run(results, principal);
    }
    checked.join().forEach((type, outcome) -> add(type, 0, outcome, process, suspects));
  }

  private void replayWhole(
      ProcessTrace process,
      @Nullable SavedPlan saved,
      SuspectsOfProcess suspects,
      Executor background) {
    if (request.jobs() > 1 && suspects.findsBugs) {
      // The search needs no plan. If it fails, it fails again for the model that asks.
      CompletableFuture.runAsync(() -> suspects.get(SuspectSearch.Purpose.REPLAY), background)
          .exceptionally(failure -> null);
    }
    try (Plan plan = plan(process, saved)) {
      replay(plan, suspects, process == processes.principal(), background);
    }
  }

  private Plan plan(ProcessTrace process, @Nullable SavedPlan saved) {
    return Planner.plan(
        process,
        results::isDeclaredAtomic,
        () -> SuspectsOfProcess.contested(process, results::isDeclaredAtomic, control),
        request.jobs(),
        saved,
        control);
  }

  /** Runs every pass of a process, and takes in the results in an order that is fixed. */
  private void replay(
      Plan plan, SuspectsOfProcess suspects, boolean principal, Executor background) {
    SourceNames names = new SourceNames(plan.blocks());
    // With no units to follow, the search for the race detectors serves the cores too.
    SuspectSearch.Purpose ofCores =
        plan.units().followed()
            ? SuspectSearch.Purpose.REPLAY_WITHOUT_UNITS
            : SuspectSearch.Purpose.REPLAY;
    CoreReplays coreReplays =
        new CoreReplays(plan, () -> suspects.get(ofCores), control, background);
    PassQueue queue =
        new PassQueue(
            new Replay(plan, request.schedule(), request.jobs(), control.timings()),
            plan,
            request.jobs());
    results.addAtomics(Results.located(plan.evidence(), names));
    List<WatcherType> watching = request.schemesOfKind(WatcherType.class);
    List<Runnable> collectors = new ArrayList<>();
    CodeProfile code =
        principal && results.isWindow ? CodeProfile.ofAccesses(plan.steps().size()) : null;
    for (int i = 0; i < request.runs(); i++) {
      int run = i;
      Passes passes =
          new Passes(
              plan, queue, names, coreReplays, suspects, request, run, control, this::advance);
      if (run == 0 || !watching.isEmpty()) {
        var shared =
            queue.add(
                () ->
                    SharedPass.open(
                        passes, watching, run == 0, watchersJobs, run == 0 ? code : null));
        collectors.add(() -> collect(shared.join(), run, plan, suspects));
      }
      results.tallies.forEach(
          (type, tally) -> {
            if (!(type instanceof WatcherType)) {
              var alone = passes.alone(type);
              collectors.add(() -> results.collect(alone, type, run, principal));
            }
          });
    }
    queue.runAll();
    collectors.forEach(Runnable::run);
    if (code != null) {
      results.coverage =
          new Coverage(0, 1, CodeProfile.functions(List.of(code.take()), names::functionOf));
      results.warnOfSerialWindow(code);
    }
  }

  private void add(
      SchemeType type,
      int run,
      SchemeOutcome outcome,
      ProcessTrace process,
      SuspectsOfProcess suspects) {
    SchemeOutcome explained =
        type instanceof RaceDetectorType ? suspects.bugs().explain(outcome) : outcome;
    explained.findings().stream()
        .filter(race -> race.circumstances().isUseAfterFree())
        .forEach(races::add);
    results
        .tallyOf(type)
        .add(run, processes.placed(process, explained), process == processes.principal());
  }

  private void collect(SharedPass.Result shared, int run, Plan plan, SuspectsOfProcess suspects) {
    boolean principal = plan.process() == processes.principal();
    results.tallies.forEach(
        (type, tally) -> {
          SchemeOutcome outcome = shared.outcomes().get(type.info().id());
          if (outcome != null) {
            add(type, run, outcome, plan.process(), suspects);
          }
        });
    results.sharing.addAll(shared.lines());
    results.caveats.addAll(shared.caveats());
    if (principal && run == 0) {
      results.parallelism = shared.parallelism();
      results.activity = shared.activity();
    }
    if (principal
        && request.schedule() == Schedule.LOGICAL
        && !request.stopAtFirst()
        && plan.peakThreads() > 1
        && plan.process().summary().instructions() >= MIN_INSTRUCTIONS_FOR_PARALLELISM
        && shared.parallelism() < LOW_PARALLELISM) {
      results.caveats.add(
          "Replay has low parallelism: on average fewer than "
              + LOW_PARALLELISM
              + " threads run at once, so few regions overlap. The scheme hb does not depend on"
              + " overlap, and --roi leaves a serial start out.");
    }
  }

  private synchronized void advance(long accesses) {
    replayedAccesses = Math.min(totalAccesses, replayedAccesses + accesses);
    control.progress().advanced("Replaying", replayedAccesses, totalAccesses);
  }
}
