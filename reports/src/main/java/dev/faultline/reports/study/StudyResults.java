package dev.faultline.reports.study;

import dev.faultline.models.result.Analysis;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.Reports;
import dev.faultline.reports.json.SavedReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** The figures of a study's finished runs, read back from their reports. */
final class StudyResults {
  /** The first axis, and the only one for which a workload may have no value. */
  static final int THREADS = 0;

  final Study study;
  final Map<Study.Run, SavedReport> reports = new LinkedHashMap<>();
  final List<Outcome> outcomes = new ArrayList<>();
  final List<Slice> slices = new ArrayList<>();

  private final List<List<String>> axisValues = new ArrayList<>();
  private final Map<Study.Configuration, Map<Study.Run, SavedReport>> repeats =
      new LinkedHashMap<>();

  StudyResults(Study study, Path folder) {
    this.study = study;
    for (Study.Run run : study.runs()) {
      SavedReport report = read(folder.resolve(run.folder()).resolve(Reports.JSON));
      reports.put(run, report);
      repeats.computeIfAbsent(run.configuration(), key -> new LinkedHashMap<>()).put(run, report);
    }
    repeats.forEach(
        (configuration, runs) ->
            reportOf(configuration)
                .schemes()
                .forEach(scheme -> outcomes.add(Outcome.of(scheme.info().id(), runs))));
    for (int axis = 0; axis < study.axes().size(); axis++) {
      axisValues.add(findValues(axis));
    }
    cutSlices();
  }

  /** That of its first run. */
  SavedReport reportOf(Study.Configuration configuration) {
    return Objects.requireNonNull(repeats.get(configuration)).values().iterator().next();
  }

  List<Outcome> outcomesAndMeans() {
    List<Outcome> all = new ArrayList<>(outcomes);
    slices.forEach(slice -> all.addAll(slice.means()));
    return all;
  }

  /** The one to show first: it has the most workloads, and then the most threads. */
  Optional<Slice> mainSlice() {
    return slices.stream()
        .max(
            Comparator.comparingInt((Slice slice) -> slice.workloads().size())
                .thenComparingInt(slice -> valuesOf(THREADS).indexOf(slice.values().get(THREADS))));
  }

  /** Numbers come in ascending order, and other values in the manifest's. */
  List<String> valuesOf(int axis) {
    return axisValues.get(axis);
  }

  List<Integer> variedAxes() {
    return IntStream.range(0, axisValues.size())
        .filter(axis -> valuesOf(axis).size() > 1)
        .boxed()
        .toList();
  }

  /** The workload, with the values that tell its configurations apart. */
  String label(Study.Configuration configuration) {
    StringBuilder label = new StringBuilder(configuration.workload());
    for (int axis : variedAxes()) {
      String value = configuration.values().get(axis);
      if (!value.isEmpty()) {
        label.append(", ").append(study.axes().get(axis)).append('=').append(value);
      }
    }
    return label.toString();
  }

  /** Such as "threads=8, on the common machine". */
  String describe(Slice slice) {
    List<String> parts = new ArrayList<>();
    for (int axis = 0; axis < axisValues.size(); axis++) {
      if (!slice.values().get(axis).isEmpty()) {
        parts.add(study.axes().get(axis) + "=" + slice.values().get(axis));
      }
    }
    parts.add(
        hasOneMachine(slice)
            ? "on the " + machine(slice) + " machine"
            : "on each paper's own machine");
    return String.join(", ", parts);
  }

  boolean hasOneMachine(Slice slice) {
    return !machine(slice).equalsIgnoreCase(Analysis.Run.PAPERS_MACHINES);
  }

  private String machine(Slice slice) {
    return reportOf(slice.outcomes().get(0).configuration()).machine();
  }

  /** A workload that takes no thread count is the same at each, and so belongs to each. */
  private void cutSlices() {
    Map<List<String>, List<Outcome>> members = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      String own = outcome.configuration().values().get(THREADS);
      boolean anyCount = own.isEmpty() && !valuesOf(THREADS).isEmpty();
      for (String threads : anyCount ? valuesOf(THREADS) : List.of(own)) {
        List<String> values = new ArrayList<>(outcome.configuration().values());
        values.set(THREADS, threads);
        members.computeIfAbsent(values, key -> new ArrayList<>()).add(outcome);
      }
    }
    members.forEach((values, some) -> slices.add(new Slice(values, some)));
  }

  private List<String> findValues(int axis) {
    List<String> values =
        repeats.keySet().stream()
            .map(configuration -> configuration.values().get(axis))
            .filter(value -> !value.isEmpty())
            .distinct()
            .toList();
    return values.stream().allMatch(value -> value.matches("\\d{1,18}"))
        ? values.stream().sorted(Comparator.comparingLong(Long::parseLong)).toList()
        : values;
  }

  private static SavedReport read(Path file) {
    try {
      return SavedReport.read(file);
    } catch (IOException failure) {
      throw damaged(file, failure);
    }
  }

  static ReportException damaged(Path file, Exception cause) {
    String reason = Files.exists(file) ? cause.getMessage() : "it is missing";
    return new ReportException(
        "cannot read " + file + ": " + reason + ". Delete its folder and run the study again.",
        cause);
  }
}
