package dev.faultline.reports.study;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.reports.json.SavedReport;
import dev.faultline.reports.papers.Paper;
import dev.faultline.reports.study.PaperLine.Counts;
import dev.faultline.reports.study.PaperLine.Verdict;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;

/**
 * One of a paper's figures beside the study's, program by program. Only a run with the paper's
 * threads, machine and settings is compared.
 */
final class FigureComparison {
  final Paper.Figure figure;

  /** The programs, and then their mean if the paper gives one. */
  final List<PaperLine> lines = new ArrayList<>();

  private final Paper paper;
  private final StudyResults results;

  FigureComparison(Paper paper, Paper.Figure figure, StudyResults results) {
    this.paper = paper;
    this.figure = figure;
    this.results = results;
    Paper.Printed mean = figure.values().get(Paper.MEAN);
    List<String> given =
        figure.values().keySet().stream().filter(name -> !name.equals(Paper.MEAN)).toList();
    // A table has a row for every program of its mean. A passage names a few at most.
    boolean isTable = !given.isEmpty() && given.containsAll(runnable());
    paper.programs().keySet().stream()
        .filter(program -> given.contains(program) || (mean != null && !isTable))
        .forEach(program -> lines.add(line(program)));
    if (mean != null) {
      lines.add(mean(mean, isTable));
    }
  }

  private List<String> runnable() {
    return paper.programs().keySet().stream().filter(name -> !workloads(name).isEmpty()).toList();
  }

  private List<String> workloads(String program) {
    return Objects.requireNonNull(paper.programs().get(program));
  }

  private PaperLine line(String program) {
    String workload = "";
    String obstacle =
        workloads(program).isEmpty() ? "no workload stands for it" : "not in this study";
    for (String candidate : workloads(program)) {
      for (Outcome outcome : results.outcomes) {
        if (outcome.workload().equals(candidate) && outcome.scheme().id().equals(figure.scheme())) {
          Optional<String> difference = difference(outcome);
          if (difference.isEmpty()) {
            return measured(program, outcome);
          }
          // A run with the right threads says more about what is missing.
          if (workload.isEmpty() || hasThreads(outcome)) {
            workload = candidate;
            obstacle = difference.get();
          }
        }
      }
    }
    Optional<Paper.Printed> printed = Optional.ofNullable(figure.values().get(program));
    Verdict verdict = printed.isPresent() ? Verdict.NOT_COMPARED : Verdict.NOT_GIVEN;
    return new PaperLine(
        program, workload, printed, Optional.empty(), Optional.empty(), verdict, obstacle);
  }

  private boolean hasThreads(Outcome outcome) {
    return outcome.configuration().values().get(StudyResults.THREADS).equals("" + figure.threads());
  }

  /** What sets a run apart from the paper's, as its cure. */
  private Optional<String> difference(Outcome outcome) {
    SavedReport report = results.reportOf(outcome.configuration());
    if (!report.machine().equalsIgnoreCase(Analysis.Run.PAPERS_MACHINES)) {
      return Optional.of("needs the paper's own machine");
    }
    if (!hasThreads(outcome)) {
      return Optional.of("needs threads = " + figure.threads());
    }
    TreeSet<String> keys = new TreeSet<>(report.changedSettings().keySet());
    keys.removeIf(key -> !key.startsWith(figure.scheme() + ".") && !key.equals("cores"));
    keys.addAll(paper.settings().keySet());
    for (String key : keys) {
      String wanted = paper.settings().get(key);
      if (!Objects.equals(wanted, report.changedSettings().get(key))) {
        return Optional.of("needs " + key + (wanted == null ? " at its default" : " = " + wanted));
      }
    }
    return outcome.named(figure.metric()).isPresent()
        ? Optional.empty()
        : Optional.of("its run has no metric " + figure.metric());
  }

  private PaperLine measured(String program, Outcome outcome) {
    Metric here = outcome.named(figure.metric()).orElseThrow();
    double instructions = outcome.named(Totals.INSTRUCTIONS).orElseThrow().value();
    Optional<Counts> counts =
        figure
            .whole()
            .flatMap(
                whole ->
                    outcome
                        .named(whole.metric())
                        .map(Metric::value)
                        .map(
                            all ->
                                new Counts(here.value() * all / whole.per(), all, instructions)));
    Optional<Paper.Printed> printed = Optional.ofNullable(figure.values().get(program));
    Verdict verdict =
        printed.map(value -> Verdict.of(value, here.value())).orElse(Verdict.NOT_GIVEN);
    return new PaperLine(
        program,
        outcome.workload(),
        printed,
        Optional.of(here),
        counts,
        verdict,
        cause(program, verdict));
  }

  private String cause(String program, Verdict verdict) {
    return verdict == Verdict.APART ? figure.causes().getOrDefault(program, "unexplained") : "";
  }

  /** Both sides cover the same programs, as far as the paper allows. */
  private PaperLine mean(Paper.Printed printed, boolean isTable) {
    List<PaperLine> measured = lines.stream().filter(line -> line.here().isPresent()).toList();
    if (measured.isEmpty()) {
      String note = "none of its programs ran as in the paper";
      return new PaperLine(
          Paper.MEAN,
          "",
          Optional.of(printed),
          Optional.empty(),
          Optional.empty(),
          Verdict.NOT_COMPARED,
          note);
    }
    List<Metric> samples = measured.stream().flatMap(line -> line.here().stream()).toList();
    double squares = samples.stream().mapToDouble(m -> m.interval() * m.interval()).sum();
    Metric here =
        samples
            .get(0)
            .withValue(
                samples.stream().mapToDouble(Metric::value).average().orElseThrow(),
                Math.sqrt(squares) / samples.size());
    Paper.Printed theirs = printed;
    List<String> notes = new ArrayList<>();
    if (measured.size() < lines.size()) {
      notes.add("over " + measured.size() + " of its " + lines.size() + " programs");
      if (isTable) {
        double value =
            measured.stream()
                .mapToDouble(line -> line.printed().orElseThrow().value())
                .average()
                .orElseThrow();
        theirs = new Paper.Printed(Numbers.readable(value), value, printed.rounding());
        notes.add("the paper has " + printed.text() + " over all");
      }
    }
    Verdict verdict =
        measured.size() < runnable().size()
            ? Verdict.NOT_COMPARED
            : Verdict.of(theirs, here.value());
    if (verdict == Verdict.APART) {
      notes.add(0, cause(Paper.MEAN, verdict));
    }
    List<Counts> counts = measured.stream().flatMap(line -> line.counts().stream()).toList();
    return new PaperLine(
        Paper.MEAN,
        "",
        Optional.of(theirs),
        Optional.of(here),
        counts.isEmpty() ? Optional.empty() : Optional.of(Counts.sum(counts)),
        verdict,
        String.join("; ", notes));
  }
}
