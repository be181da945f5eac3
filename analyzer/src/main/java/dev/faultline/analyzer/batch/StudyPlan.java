package dev.faultline.analyzer.batch;

import dev.faultline.models.settings.SettingException;
import dev.faultline.reports.study.Study;
import dev.faultline.reports.text.Sha256;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Expands a manifest into jobs: the recordings for each thread count, and their analyses. */
final class StudyPlan {
  static final int MOST_JOBS = 100_000;
  private static final int KEY_DIGITS = 12;

  /** A workload lacks something that it needs, and is skipped. */
  static final class Unavailable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Unavailable(String reason) {
      super(reason);
    }
  }

  private final Manifest manifest;
  private final Map<String, Path> suites;
  private final StudyFolder folder;
  private final String version;
  private final Digests digests = new Digests();
  private final String build = digests.ofBuild();
  private final List<Job> jobs = new ArrayList<>();
  private final List<Study.Skipped> skipped = new ArrayList<>();

  StudyPlan(
      Manifest manifest,
      List<Workload> workloads,
      Map<String, Path> suites,
      StudyFolder folder,
      String version) {
    this.manifest = manifest;
    this.suites = suites;
    this.folder = folder;
    this.version = version;
    long traces =
        workloads.stream().mapToLong(one -> (long) threadCounts(one).size() * takes(one)).sum();
    checkSize(traces * (1 + (long) points(manifest).size() * manifest.seeds().size()));
    for (Workload workload : workloads) {
      if (threadCounts(workload).isEmpty()) {
        skipped.add(
            new Study.Skipped(
                workload.name(),
                "no paper of these schemes ran it with such threads; to run it, remove as_in_papers"));
      }
      for (String threads : threadCounts(workload)) {
        try {
          for (int take = 1; take <= takes(workload); take++) {
            add(workload, threads, take);
          }
        } catch (Unavailable missing) {
          skipped.add(new Study.Skipped(workload.name(), String.valueOf(missing.getMessage())));
        }
      }
    }
  }

  /** Each recording comes before its analyses. */
  List<Job> jobs() {
    return jobs;
  }

  List<Study.Skipped> skipped() {
    return skipped.stream().distinct().toList();
  }

  /** Every combination of the swept values, each with the fixed settings. */
  static List<Map<String, String>> points(Manifest manifest) {
    List<Map<String, String>> points = List.of(manifest.settings());
    for (Map.Entry<String, List<String>> axis : manifest.sweep().entrySet()) {
      checkSize((long) points.size() * axis.getValue().size());
      List<Map<String, String>> extended = new ArrayList<>();
      for (Map<String, String> point : points) {
        for (String value : axis.getValue()) {
          Map<String, String> next = new LinkedHashMap<>(point);
          next.put(axis.getKey(), value);
          extended.add(next);
        }
      }
      points = extended;
    }
    return points;
  }

  private static void checkSize(long jobs) {
    if (jobs > MOST_JOBS) {
      throw new SettingException(
          "the study has more than the limit of " + MOST_JOBS + " jobs; sweep less, or split it");
    }
  }

  private List<String> threadCounts(Workload workload) {
    List<Long> counts = workload.threads().isEmpty() ? manifest.threads() : workload.threads();
    boolean hasNone = workload.threads().isEmpty() && !workload.takesThreads();
    return (hasNone ? Stream.of("") : counts.stream().map(String::valueOf))
        .filter(threads -> !manifest.schemesFor(workload, threads).isEmpty())
        .toList();
  }

  /** The user's own trace cannot be recorded again. */
  private int takes(Workload workload) {
    return workload.trace().isEmpty() ? manifest.recordings() : 1;
  }

  private void add(Workload workload, String threads, int take) {
    List<String> schemes = manifest.schemesFor(workload, threads);
    UnaryOperator<String> filled = text -> text.replace(Workload.THREADS, threads);
    Path home = workload.suite().isEmpty() ? workload.home() : suites.get(workload.suite());
    if (home == null) {
      throw new Unavailable("name its suite's folder with --suite " + workload.suite() + "=DIR");
    }
    Path directory = existing(home.resolve(filled.apply(workload.directory())), "folder");
    // The first recording has no number, so a study that gains more keeps its earlier work.
    String subject =
        workload.name()
            + (threads.isEmpty() ? "" : " threads=" + threads)
            + (take == 1 ? "" : " recording=" + take);
    Job.Recording recording = null;
    String traceId;
    Path trace;
    if (workload.trace().isEmpty()) {
      recording = recording(workload, subject, directory, filled);
      traceId = recording.id();
      trace = folder.trace(recording);
      jobs.add(recording);
    } else {
      trace = existing(directory.resolve(filled.apply(workload.trace())), "trace");
      traceId = id(workload, List.of(subject, digests.of(trace)));
    }
    List<Map<String, String>> points = points(manifest);
    String planId = points.size() * manifest.seeds().size() > 1 ? planId(workload, traceId) : null;
    for (Map<String, String> point : points) {
      List<String> values = new ArrayList<>(List.of(threads));
      StringBuilder description = new StringBuilder("analyze " + subject);
      for (String key : manifest.sweep().keySet()) {
        values.add(point.get(key));
        description.append(' ').append(key).append('=').append(point.get(key));
      }
      Study.Configuration configuration = new Study.Configuration(workload.name(), values);
      for (long seed : manifest.seeds()) {
        List<String> options = analysisOptions(schemes, point, seed);
        List<String> key = new ArrayList<>(List.of(traceId, version, build));
        key.addAll(options);
        addRules(options, key);
        for (Path plugin : manifest.plugins()) {
          options.add("--plugin=" + plugin);
          key.add(digests.of(plugin));
        }
        jobs.add(
            new Job.Analysis(
                id(workload, key),
                description + " seed=" + seed,
                traceId,
                trace,
                recording,
                planId,
                options,
                configuration,
                take,
                seed));
      }
    }
  }

  private String planId(Workload workload, String traceId) {
    List<String> key = new ArrayList<>(List.of(traceId, version, build));
    addRules(new ArrayList<>(), key);
    return id(workload, key);
  }

  private List<String> analysisOptions(List<String> schemes, Map<String, String> point, long seed) {
    List<String> options = new ArrayList<>();
    options.add("--scheme=" + String.join(",", schemes));
    options.add("--schedule=" + manifest.schedule());
    options.add("--seed=" + seed);
    new TreeMap<>(point).forEach((key, value) -> options.add("--set=" + key + "=" + value));
    return options;
  }

  private Job.Recording recording(
      Workload workload, String subject, Path directory, UnaryOperator<String> filled) {
    List<String> command = workload.command().stream().map(filled).toList();
    Map<String, String> environment = new TreeMap<>(workload.environment());
    environment.replaceAll((name, value) -> filled.apply(value));
    Path stdin =
        workload.stdin().isEmpty()
            ? null
            : existing(directory.resolve(filled.apply(workload.stdin())), "input");
    String stdinText = filled.apply(workload.stdinText());
    List<String> options = new ArrayList<>();
    if (!workload.roi().isEmpty()) {
      options.add("--roi=" + workload.roi());
    }
    if (workload.skip() > 0) {
      options.add("--skip=" + workload.skip());
    }
    if (workload.limit() > 0) {
      options.add("--limit=" + workload.limit());
    }
    if (workload.deterministic()) {
      options.add("--deterministic");
    }
    if (workload.coarseOrder()) {
      options.add("--coarse-order");
    }

    List<String> key = new ArrayList<>(List.of(subject, version, directory.toString()));
    key.add(digests.of(program(command.get(0), directory, environment)));
    key.add(stdin == null ? stdinText : digests.of(stdin));
    for (String input : workload.inputs()) {
      key.add(digests.of(existing(directory.resolve(filled.apply(input)), "input")));
    }
    environment.forEach((name, value) -> key.add(name + "=" + value));
    key.addAll(options);
    key.add("--");
    key.addAll(command);
    addRules(options, key);
    return new Job.Recording(
        id(workload, key),
        "record " + subject,
        directory,
        options,
        command,
        environment,
        stdin,
        stdinText);
  }

  private void addRules(List<String> options, List<String> key) {
    Path rules = manifest.rules();
    if (rules != null) {
      options.add("--rules=" + rules);
      key.add(digests.of(rules));
    }
  }

  private static Path program(String name, Path directory, Map<String, String> environment) {
    if (name.contains("/")) {
      return existing(directory.resolve(name), "program");
    }
    String path = environment.getOrDefault("PATH", System.getenv().getOrDefault("PATH", ""));
    for (String entry : path.split(File.pathSeparator, -1)) {
      Path candidate = directory.resolve(entry).resolve(name);
      if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
        return candidate;
      }
    }
    String hint =
        Files.exists(directory.resolve(name))
            ? "; write ./" + name + " for the one in its folder"
            : "";
    throw new Unavailable("the program " + name + " is not on the PATH" + hint);
  }

  /** The real path, so that a key does not depend on how the user spelled it. */
  private static Path existing(Path path, String what) {
    try {
      return path.toRealPath();
    } catch (IOException missing) {
      throw new Unavailable("the " + what + " " + path.normalize() + " is missing");
    }
  }

  private static String id(Workload workload, List<String> key) {
    String name = workload.name().replaceAll("[^\\w.-]", "_");
    return name + "-" + Sha256.shortName(key).substring(0, KEY_DIGITS);
  }
}
