package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.rules.Rule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.settings.SettingException;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Program;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;

/**
 * The processes of a trace that an analysis covers.
 *
 * @param principal the one whose metrics are reported
 * @param analysed the principal one, and all others that have more than one thread
 */
record Processes(List<ProcessTrace> all, ProcessTrace principal, List<ProcessTrace> analysed) {
  /** The first of the highest is the principal one. */
  static final Comparator<ProcessTrace> BY_IMPORTANCE =
      Comparator.comparing(Processes::isMultithreaded)
          .thenComparingLong(process -> process.summary().accesses());

  static Processes select(Trace trace, OptionalInt chosen) {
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
        all, principal, all.stream().filter(p -> p == principal || isMultithreaded(p)).toList());
  }

  boolean areComplete() {
    return all.stream().allMatch(process -> process.summary().complete());
  }

  /** What a reader should know about these processes. Adds the declarations that took effect. */
  List<String> caveats(Rules rules, Set<Rule> usedRules) {
    List<String> caveats = new ArrayList<>();
    if (all.size() > 1) {
      caveats.add(
          "The trace holds "
              + all.size()
              + " processes. Metrics are those of process "
              + indexOfPrincipal()
              + "; --process picks another.");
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
}
