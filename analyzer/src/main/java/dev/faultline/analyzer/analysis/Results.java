package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.findings.BugTally;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SchemeTally;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.sample.CodeProfile;
import dev.faultline.analyzer.sample.RunProfile;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.sharing.SharingProfile;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;

/** What an analysis or a check has gathered, on its way to the reports. */
final class Results {
  final Map<SchemeType, SchemeTally> tallies = new LinkedHashMap<>();
  final List<SharedLine> sharing = new ArrayList<>();
  final Set<String> caveats = new LinkedHashSet<>();
  final BugTally bugs;
  double parallelism = 1;
  Activity activity = Activity.NONE;
  Coverage coverage = Coverage.WHOLE;
  boolean isWindow;

  private final AnalysisRequest request;
  private final Set<Rule> usedRules = ConcurrentHashMap.newKeySet();
  private final Set<Analysis.AtomicLocation> atomics = new LinkedHashSet<>();

  Results(AnalysisRequest request) {
    this.request = request;
    bugs = new BugTally(request.rules(), usedRules);
    for (SchemeType type : request.schemes()) {
      tallies.put(type, new SchemeTally(type, request.runs(), request.rules(), usedRules));
    }
  }

  /** Any Java thread may ask. */
  boolean isDeclaredAtomic(String variable) {
    Optional<Rule> rule = request.rules().declaringAtomic(variable);
    rule.ifPresent(usedRules::add);
    return rule.isPresent();
  }

  void addCaveatsOn(Trace trace, Processes processes) {
    isWindow = trace.caveats().stream().anyMatch(TraceStore::isWindowCaveat);
    caveats.addAll(trace.caveats());
    caveats.addAll(new MachineChoice(request.schemes(), request.settings()).caveats());
    caveats.addAll(processes.caveats(request.rules(), usedRules));
  }

  /** Only short slices in logical time show which threads run together. */
  void warnOfSerialWindow(CodeProfile code) {
    if (isWindow
        && code.isMostlySerial()
        && request.schedule() == Schedule.LOGICAL
        && request.settings().get(ReplayOptions.SLICE) <= RunProfile.LONGEST_SLICE) {
      caveats.add(
          "The window lies mostly in serial code, so it says little of how the threads share data. Choose another with --roi or --skip, or record the whole run and use --sample auto.");
    }
  }

  SchemeTally tallyOf(SchemeType type) {
    return Objects.requireNonNull(tallies.get(type));
  }

  void collect(
      CompletableFuture<SchemeOutcome> outcome, SchemeType type, int run, boolean principal) {
    try {
      tallyOf(type).add(run, outcome.join(), principal);
    } catch (CompletionException failure) {
      // One scheme's limit should not cost the results of the others.
      if (tallies.size() == 1 || !(failure.getCause() instanceof SettingException limit)) {
        throw failure;
      }
      tallyOf(type).refused(String.valueOf(limit.getMessage()));
    }
  }

  static List<Analysis.AtomicLocation> located(List<Plan.Evidence> reasons, SourceNames names) {
    List<Analysis.AtomicLocation> located = new ArrayList<>();
    for (Plan.Evidence found : reasons) {
      List<Integer> site = found.instruction() < 0 ? List.of() : List.of(found.instruction());
      located.add(
          new Analysis.AtomicLocation(found.variable(), found.reason(), names.location(site)));
    }
    return located;
  }

  void addAtomics(List<Analysis.AtomicLocation> located) {
    atomics.addAll(located);
  }

  Analysis finish(Trace trace, Processes processes) {
    sharing.sort(Comparator.comparingLong(SharedLine::falseMisses).reversed());
    return new Analysis(
        describeRun(trace, processes),
        tallies.values().stream().map(SchemeTally::result).toList(),
        sharing,
        request.settings().get(SharingProfile.LINE_BYTES),
        activity,
        List.copyOf(atomics),
        request.rules().all().stream()
            .filter(rule -> !usedRules.contains(rule))
            .map(Rule::describe)
            .toList(),
        List.copyOf(caveats),
        coverage,
        bugs.result(),
        Exploration.NONE);
  }

  private Analysis.Run describeRun(Trace trace, Processes processes) {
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
        settings,
        false);
  }
}
