package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.filter.Filters;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SchemeTally;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.Planner;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.SavedPlan;
import dev.faultline.analyzer.steering.CoreReplays;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rule;
import dev.faultline.models.SchemeType;
import dev.faultline.models.WatcherType;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.sharing.SharingProfile;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Replays a trace through schemes, and gathers what the reports show. */
public final class Analyzer {
  private static final double LOW_PARALLELISM = 1.2;
  private static final long MIN_INSTRUCTIONS_FOR_PARALLELISM = 10_000_000;

  private final Trace trace;
  private final AnalysisRequest request;
  private final Processes processes;
  private final Progress progress;
  private final Set<Rule> usedRules = new HashSet<>();
  private final Map<SchemeType, SchemeTally> tallies = new LinkedHashMap<>();
  private final List<SharedLine> sharing = new ArrayList<>();
  private final Set<Analysis.AtomicLocation> atomics = new LinkedHashSet<>();
  private final Set<String> caveats = new LinkedHashSet<>();
  private final long totalAccesses;
  private final int jobsPerReplay;
  private long replayedAccesses;
  private double parallelism = 1;
  private Activity activity = Activity.NONE;

  private Analyzer(Trace trace, AnalysisRequest request, Progress progress) {
    this.trace = trace;
    this.request = request;
    this.progress = progress;
    processes = Processes.select(trace, request.process());
    request
        .schemes()
        .forEach(
            type ->
                tallies.put(
                    type, new SchemeTally(type, request.runs(), request.rules(), usedRules)));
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
    // Replays end at different times, and a second thread takes up the cores that fall idle.
    jobsPerReplay =
        (int) Math.max(Math.min(2, request.jobs()), request.jobs() / (passes * request.runs()));
  }

  /** Faultline's version. */
  public static String version() {
    return Objects.requireNonNullElse(
        Analyzer.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  public static Analysis analyze(Trace trace, AnalysisRequest request, Progress progress) {
    return analyze(trace, request, progress, null);
  }

  /** Analyses of one trace, with the same rules and build, may share a folder for their plans. */
  public static Analysis analyze(
      Trace trace, AnalysisRequest request, Progress progress, @Nullable Path plans) {
    return new Analyzer(trace, request, progress).run(plans);
  }

  private Analysis run(@Nullable Path plans) {
    caveats.addAll(trace.caveats());
    caveats.addAll(new MachineChoice(request.schemes(), request.settings()).caveats());
    caveats.addAll(processes.caveats(request.rules(), usedRules));
    checkWarmup();
    ExecutorService pool = Executors.newFixedThreadPool(request.jobs(), Daemons.named("replay"));
    try {
      for (ProcessTrace process : processes.analysed()) {
        String name = "process-" + processes.all().indexOf(process);
        SavedPlan saved = plans == null ? null : new SavedPlan(plans.resolve(name), process);
        try (Plan plan = Planner.plan(process, this::isDeclaredAtomic, request.jobs(), saved)) {
          replay(plan, process == processes.principal(), pool);
        }
      }
    } catch (CompletionException failure) {
      throw TaskFailures.unwrap(failure);
    } finally {
      pool.shutdownNow();
    }
    advance(totalAccesses);
    sharing.sort(Comparator.comparingLong(SharedLine::falseMisses).reversed());
    return new Analysis(
        describeRun(),
        tallies.values().stream().map(SchemeTally::result).toList(),
        sharing,
        request.settings().get(SharingProfile.LINE_BYTES),
        activity,
        List.copyOf(atomics),
        request.rules().all().stream()
            .filter(rule -> !usedRules.contains(rule))
            .map(Rule::describe)
            .toList(),
        List.copyOf(caveats));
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
    caveats.add(
        String.format(
            Locale.ROOT,
            "The first %,d instructions were a warm-up, whose exceptions and costs are not counted.",
            warmup));
  }

  /** Starts every replay of a process, and takes in the results in an order that is fixed. */
  private void replay(Plan plan, boolean principal, ExecutorService pool) {
    SourceNames names = new SourceNames(plan.blocks());
    Filters filters = new Filters(plan, request.jobs());
    CoreReplays coreReplays = new CoreReplays(plan, filters, request.settings());
    for (Plan.Evidence found : plan.evidence()) {
      List<Integer> site = found.instruction() < 0 ? List.of() : List.of(found.instruction());
      atomics.add(
          new Analysis.AtomicLocation(found.variable(), found.reason(), names.location(site)));
    }
    List<WatcherType> watching =
        tallies.keySet().stream()
            .filter(WatcherType.class::isInstance)
            .map(WatcherType.class::cast)
            .toList();
    List<Runnable> collectors = new ArrayList<>();
    for (int i = 0; i < request.runs(); i++) {
      int run = i;
      ReplayOptions options =
          new ReplayOptions(
              request.schedule(), request.seed() + run, request.settings(), jobsPerReplay);
      Passes passes =
          new Passes(plan, names, coreReplays, filters, request, options, this::advance);
      if (run == 0 || !watching.isEmpty()) {
        var shared =
            CompletableFuture.supplyAsync(() -> SharedPass.run(passes, watching, run == 0), pool);
        collectors.add(() -> collect(shared.join(), run, plan, principal));
      }
      tallies.forEach(
          (type, tally) -> {
            if (!(type instanceof WatcherType)) {
              var alone = passes.alone(type, pool);
              collectors.add(() -> collect(alone, tally, run, principal));
            }
          });
    }
    collectors.forEach(Runnable::run);
  }

  private void collect(SharedPass.Result shared, int run, Plan plan, boolean principal) {
    tallies.forEach(
        (type, tally) -> {
          SchemeOutcome outcome = shared.outcomes().get(type.info().id());
          if (outcome != null) {
            tally.add(run, outcome, principal);
          }
        });
    sharing.addAll(shared.lines());
    caveats.addAll(shared.caveats());
    if (principal && run == 0) {
      parallelism = shared.parallelism();
      activity = shared.activity();
    }
    if (principal
        && request.schedule() == Schedule.LOGICAL
        && !request.stopAtFirst()
        && plan.peakThreads() > 1
        && plan.process().summary().instructions() >= MIN_INSTRUCTIONS_FOR_PARALLELISM
        && shared.parallelism() < LOW_PARALLELISM) {
      caveats.add(
          "Replay has low parallelism: on average fewer than "
              + LOW_PARALLELISM
              + " threads run at once, so few regions overlap. The scheme hb does not depend on"
              + " overlap, and --roi leaves a serial start out.");
    }
  }

  private void collect(
      CompletableFuture<SchemeOutcome> outcome, SchemeTally tally, int run, boolean principal) {
    try {
      tally.add(run, outcome.join(), principal);
    } catch (CompletionException failure) {
      // One scheme's limit should not cost the results of the others.
      if (tallies.size() == 1 || !(failure.getCause() instanceof SettingException limit)) {
        throw failure;
      }
      tally.refused(String.valueOf(limit.getMessage()));
    }
  }

  private boolean isDeclaredAtomic(String variable) {
    Optional<Rule> rule = request.rules().declaringAtomic(variable);
    rule.ifPresent(usedRules::add);
    return rule.isPresent();
  }

  private synchronized void advance(long accesses) {
    replayedAccesses = Math.min(totalAccesses, replayedAccesses + accesses);
    progress.advanced(replayedAccesses, totalAccesses);
  }

  private Analysis.Run describeRun() {
    ProcessTrace.Summary summary = processes.principal().summary();
    List<Analysis.EffectiveSetting> settings = new ArrayList<>();
    Set<Setting<?>> read = new LinkedHashSet<>(SchemeCatalog.settingsOf(request.schemes()));
    if (CommonMachine.isShared(request.settings())) {
      read.addAll(CommonMachine.settings());
    }
    for (Setting<?> setting : read) {
      Object value = request.settings().get(setting);
      settings.add(
          new Analysis.EffectiveSetting(
              setting.key(),
              Setting.format(value),
              value.equals(setting.defaultValue())
                  || CommonMachine.isInherited(setting, request.settings()),
              setting.description()));
    }
    return new Analysis.Run(
        request.version(),
        trace.command(),
        trace.storedBytes(),
        trace.processes().size(),
        summary.threads(),
        summary.instructions(),
        summary.accesses(),
        parallelism,
        processes.areComplete(),
        Setting.format(request.schedule()),
        request.seed(),
        request.runs(),
        settings);
  }
}
