package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Joins the analyses of separate runs, much as an analysis joins its processes. */
public final class ReportMerger {
  /** The busiest comes first, and gives the figures that cannot be added up. */
  private final List<Analysis> parts;

  private ReportMerger(List<Analysis> analyses) {
    parts =
        analyses.stream()
            .sorted(Comparator.comparingLong(analysis -> -analysis.run().accesses()))
            .toList();
  }

  /** The result names {@code command} as its own, and each finding those of its runs. */
  public static Analysis merge(List<Analysis> analyses, List<String> command, String version) {
    return new ReportMerger(analyses).merged(command, version);
  }

  private Analysis merged(List<String> command, String version) {
    Analysis busiest = parts.get(0);
    BugTally bugs = new BugTally(Rules.NONE, new HashSet<>());
    Set<String> schemeIds = new LinkedHashSet<>();
    Set<String> caveats = new LinkedHashSet<>();
    Set<String> unusedRules = new LinkedHashSet<>(busiest.unusedRules());
    for (Analysis part : parts) {
      bugs.add(bugsOf(part));
      part.schemes().forEach(result -> schemeIds.add(result.scheme().id()));
      caveats.addAll(part.caveats());
      unusedRules.retainAll(part.unusedRules());
    }
    int lineBytes = busiest.sharingLineBytes();
    if (parts.stream().anyMatch(part -> part.sharingLineBytes() != lineBytes)) {
      caveats.add(
          "False sharing is left out of the runs whose lines are not " + lineBytes + " bytes.");
    }
    Analysis.Run run = run(command, version);
    if (!run.isCheck()) {
      caveats.add("This joins separate runs. Each scheme's costs are those of its busiest run.");
    }
    return new Analysis(
        run,
        schemeIds.stream().map(this::scheme).toList(),
        parts.stream()
            .filter(part -> part.sharingLineBytes() == lineBytes)
            .flatMap(part -> part.sharing().stream())
            .sorted(Comparator.comparingLong(SharedLine::falseMisses).reversed())
            .toList(),
        lineBytes,
        Activity.NONE,
        parts.stream().flatMap(part -> part.synchronisation().stream()).distinct().toList(),
        List.copyOf(unusedRules),
        List.copyOf(caveats),
        busiest.coverage(),
        bugs.result(),
        Exploration.NONE);
  }

  private Analysis.Run run(List<String> command, String version) {
    List<Analysis.Run> runs = parts.stream().map(Analysis::run).toList();
    Analysis.Run busiest = runs.get(0);
    return new Analysis.Run(
        version,
        command,
        runs.stream().mapToLong(Analysis.Run::traceBytes).sum(),
        runs.stream().mapToInt(Analysis.Run::processes).sum(),
        busiest.threads(),
        runs.stream().mapToLong(Analysis.Run::instructions).sum(),
        runs.stream().mapToLong(Analysis.Run::accesses).sum(),
        runs.stream().filter(Analysis.Run::wasReplayed).findFirst().orElse(busiest).parallelism(),
        runs.stream().allMatch(Analysis.Run::complete),
        busiest.schedule(),
        busiest.seed(),
        busiest.runs(),
        busiest.settings(),
        runs.stream().allMatch(Analysis.Run::isCheck));
  }

  private SchemeResult scheme(String id) {
    List<SchemeResult> results = new ArrayList<>();
    List<Finding> findings = new ArrayList<>();
    for (Analysis part : parts) {
      for (SchemeResult result : part.schemes()) {
        if (result.scheme().id().equals(id)) {
          results.add(result);
          result
              .findings()
              .forEach(each -> findings.add(each.in(named(each.circumstances(), part))));
        }
      }
    }
    // A finding that its report.json left out has no stack, and is known only by its CSV columns.
    findings.sort(Comparator.comparing(finding -> finding.access().stack().isEmpty()));
    List<Finding> merged = FindingMerger.merge(findings, ReportMerger::columns);
    SchemeResult busiest = results.get(0);
    return new SchemeResult(
        busiest.scheme(),
        merged,
        results.stream().mapToInt(SchemeResult::suppressed).sum(),
        SchemeTally.recounted(busiest.metrics(), merged),
        busiest.traffic(),
        busiest.distributions(),
        results.stream().flatMap(result -> result.caveats().stream()).distinct().toList());
  }

  private static Object columns(AccessSite site) {
    SourceFrame frame = site.location();
    return List.of(site.pc(), frame.function(), frame.file(), frame.line());
  }

  private static Bugs bugsOf(Analysis part) {
    Bugs bugs = part.bugs();
    return new Bugs(
        bugs.searched(),
        bugs.found().stream().map(bug -> bug.in(named(bug.circumstances(), part))).toList(),
        bugs.suppressed(),
        bugs.hangs().stream()
            .map(hang -> new Bugs.Hang(hang.places(), named(hang.circumstances(), part)))
            .toList());
  }

  /** A run of one process had no need to name it. */
  private static Circumstances named(Circumstances known, Analysis part) {
    List<String> command = part.run().command();
    return known.commands().isEmpty() && !command.isEmpty()
        ? new Circumstances(known.threads(), known.sides(), known.advice(), List.of(command))
        : known;
  }
}
