package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.settings.SettingException;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.store.TraceStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The processes of a trace that an analysis covers.
 *
 * @param principal the one whose metrics are reported
 * @param analysed the principal one, and all others that have more than one thread or a deadlock
 */
record Processes(List<ProcessTrace> all, ProcessTrace principal, List<ProcessTrace> analysed) {
  /** The first of the highest is the principal one. */
  static final Comparator<ProcessTrace> BY_IMPORTANCE =
      Comparator.comparing(Processes::isMultithreaded)
          .thenComparingLong(process -> process.summary().accesses());

  static Processes select(Trace trace, OptionalInt chosen) {
    return select(trace, chosen, Processes::endsInDeadlock);
  }

  /** The same, with another way to tell which single threads have a deadlock. */
  static Processes select(Trace trace, OptionalInt chosen, Predicate<ProcessTrace> isDeadlocked) {
    boolean hasDeadlock =
        trace.caveats().stream().anyMatch(caveat -> caveat.startsWith(TraceStore.DEADLOCK_CAVEAT));
    List<ProcessTrace> all = trace.processes();
    if (chosen.isPresent()) {
      int index = chosen.getAsInt();
      if (index < 0 || index >= all.size()) {
        throw new SettingException(
            "the trace has no process "
                + index
                + "; choose one from 0 to "
                + (all.size() - 1)
                + ", as `faultline info` lists them");
      }
      return new Processes(all, all.get(index), List.of(all.get(index)));
    }
    ProcessTrace principal = all.stream().max(BY_IMPORTANCE).orElseThrow();
    return new Processes(
        all,
        principal,
        all.stream()
            .filter(
                p -> p == principal || isMultithreaded(p) || (hasDeadlock && isDeadlocked.test(p)))
            .toList());
  }

  boolean areComplete() {
    return all.stream().allMatch(process -> process.summary().complete());
  }

  /** What a reader should know about these processes. Adds the declarations that took effect. */
  List<String> caveats(Rules rules, Set<Rule> usedRules) {
    List<String> caveats = new ArrayList<>();
    if (all.size() > 1) {
      caveats.add(choiceOfMetrics());
    }
    for (MappedFile file : principal.program().files()) {
      if (file.mainProgram() && !file.facts().hasDebugInfo() && !isExplained(file)) {
        caveats.add(
            SourceNames.baseName(file.path())
                + " has no debug information, so findings lack source lines, and atomics that are"
                + " only loaded and stored look like plain data. Build it with -g.");
      }
    }
    for (Rule rule : rules.all()) {
      rule.declared()
          .ifPresent(
              function -> {
                if (all.stream()
                    .anyMatch(p -> p.program().declaredFunctions().contains(function.key()))) {
                  usedRules.add(rule);
                } else {
                  caveats.add(
                      "The trace has no calls of "
                          + function.name()
                          + " marked. If it ran, give `record` the same --rules.");
                }
              });
    }
    return caveats;
  }

  /** Whether the recording's own caveats say why the file's debug information was not read. */
  private boolean isExplained(MappedFile file) {
    Program program = principal.program();
    return program.instructions().stream()
        .anyMatch(
            each ->
                each.facts().gap() == Gap.UNREADABLE_DEBUG_INFO
                    && program.files().get(each.file()).path().equals(file.path()));
  }

  /** A caveat for an analysis of several processes. A check has no metrics. */
  String choiceOfMetrics() {
    return "The trace holds "
        + all.size()
        + " processes. Metrics are those of process "
        + indexOfPrincipal()
        + "; --process picks another.";
  }

  private int indexOfPrincipal() {
    int index = 0;
    while (all.get(index) != principal) {
      index++;
    }
    return index;
  }

  static boolean isMultithreaded(ProcessTrace process) {
    return process.summary().threads() > 1;
  }

  /** It looks at the first thread only. */
  static boolean endsInDeadlock(ProcessTrace process) {
    if (process.chunkCount(0) == 0) {
      return false;
    }
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      Chunk last = new Chunk();
      reader.readOutline(0, process.chunkCount(0) - 1, last);
      return Arrays.asList(last.eventTypes)
          .subList(0, last.eventCount)
          .contains(EventType.DEADLOCK);
    }
  }

  /** Gives each finding the command line of its process, if there are several. */
  SchemeOutcome placed(ProcessTrace process, SchemeOutcome outcome) {
    return all.size() == 1
        ? outcome
        : new SchemeOutcome(
            outcome.findings().stream()
                .map(race -> race.in(placed(process, race.circumstances())))
                .toList(),
            outcome.measurements());
  }

  /**
   * The same for bugs. A process that has not ended itself has hung only if the run was stopped.
   */
  Bugs placed(ProcessTrace process, Bugs bugs, Trace trace) {
    boolean wasStopped =
        trace.caveats().stream().anyMatch(caveat -> caveat.startsWith(TraceStore.STOPPED_CAVEAT));
    return new Bugs(
        true,
        bugs.found().stream().map(bug -> bug.in(placed(process, bug.circumstances()))).toList(),
        0,
        bugs.hangs().stream()
            .filter(hang -> wasStopped)
            .map(hang -> new Bugs.Hang(hang.places(), placed(process, hang.circumstances())))
            .toList());
  }

  private Circumstances placed(ProcessTrace process, Circumstances known) {
    return all.size() == 1
        ? known
        : known.alsoIn(
            new Circumstances(List.of(), List.of(), "", List.of(process.summary().command())));
  }
}
