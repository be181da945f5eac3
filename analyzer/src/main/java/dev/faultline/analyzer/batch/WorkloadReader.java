package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.config.Suggestions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the workloads of a manifest and of those that it includes. */
final class WorkloadReader {
  static final int MOST_THREADS = 65_536;

  private static final List<String> RECORDING_KEYS =
      List.of(
          "command",
          "stdin",
          "stdin_text",
          "inputs",
          "environment",
          "roi",
          "skip",
          "limit",
          "deterministic",
          "coarse_order");
  private static final List<String> OTHER_KEYS =
      List.of("name", "suite", "directory", "trace", "threads");
  private static final List<String> CHANGE_KEYS =
      List.of("name", "roi", "skip", "limit", "threads");
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}._+ -]{0,63}");
  private static final Pattern VARIABLE = Pattern.compile("[A-Za-z_]\\w*");

  private final List<Workload> workloads = new ArrayList<>();

  /** Tables that change an included workload's window or threads, by its name, until used. */
  private final Map<String, Section> changes = new LinkedHashMap<>();

  private final Section study;

  private WorkloadReader(Section study) {
    this.study = study;
  }

  static List<Workload> read(Section manifest) {
    WorkloadReader reader = new WorkloadReader(manifest);
    List<Section> own = new ArrayList<>();
    for (Section section : manifest.tables("workload")) {
      boolean isChange = manifest.has("include") && hasOnlyChanges(section);
      if (!isChange || reader.changes.putIfAbsent(section.text("name"), section) != null) {
        own.add(section);
      }
    }
    for (String name : manifest.texts("include")) {
      Path file = manifest.folder().resolve(name);
      if (!Files.isRegularFile(file)) {
        throw manifest.mistake("include", "there is no manifest " + file);
      }
      Section included = Section.read(file);
      if (included.has("include")) {
        throw included.mistake(
            "include", "an included manifest cannot include others; list them all in the first");
      }
      included.tables("workload").forEach(reader::add);
    }
    reader.refuseUnusedChanges();
    own.forEach(reader::add);
    if (reader.workloads.isEmpty()) {
      throw manifest.mistake("workload", "there is no workload; add a [[workload]] table");
    }
    return reader.workloads;
  }

  private static boolean hasOnlyChanges(Section section) {
    return section.has("name")
        && section.paths().stream().allMatch(path -> CHANGE_KEYS.contains(path.get(0)));
  }

  private void refuseUnusedChanges() {
    List<String> known = workloads.stream().map(Workload::name).toList();
    changes.forEach(
        (name, section) -> {
          throw section.mistake(
              "name",
              Suggestions.unknown("included workload", name, known)
                  + " (a new workload needs a command or a trace)");
        });
  }

  private void add(Section section) {
    List<String> keys = new ArrayList<>(OTHER_KEYS);
    keys.addAll(RECORDING_KEYS);
    section.allowOnly(keys);
    checkSource(section);
    Section change = Objects.requireNonNullElse(changes.remove(section.text("name")), section);
    if (section.has("trace") && Stream.of("roi", "skip", "limit").anyMatch(change::has)) {
      throw change.mistake("name", "a workload with a trace is not recorded, so it has no window");
    }
    Section counts = change.has("threads") ? change : section;
    Workload workload =
        new Workload(
            name(section),
            section.folder(),
            section.text("suite"),
            section.text("directory"),
            section.texts("command"),
            section.text("stdin"),
            section.text("stdin_text"),
            section.texts("inputs"),
            environment(section.table("environment")),
            firstWith("roi", change, section).text("roi"),
            firstWith("skip", change, section).instructions("skip"),
            firstWith("limit", change, section).instructions("limit"),
            section.flag("deterministic"),
            section.flag("coarse_order"),
            section.text("trace"),
            counts.numbers("threads", 1, MOST_THREADS));
    if (workload.deterministic() && workload.coarseOrder()) {
      throw section.mistake("coarse_order", "it excludes deterministic; drop one of them");
    }
    if (workload.takesThreads() && workload.threads().isEmpty() && !study.has("threads")) {
      throw section.mistake(
          "threads", "this workload uses {threads}; add a line such as threads = [4, 8]");
    }
    if (!workload.takesThreads() && workload.threads().size() > 1) {
      throw counts.mistake(
          "threads", "nothing in this workload says {threads}, so every count would run the same");
    }
    workloads.add(workload);
  }

  private Section firstWith(String key, Section change, Section workload) {
    return Stream.of(change, workload).filter(one -> one.has(key)).findFirst().orElse(study);
  }

  private String name(Section section) {
    String name = section.text("name");
    if (!NAME.matcher(name).matches()) {
      throw section.mistake(
          "name", "a workload needs a name of up to 64 letters, digits, spaces and . _ + -");
    }
    if (workloads.stream().anyMatch(other -> other.name().equals(name))) {
      throw section.mistake("name", "another workload is named '" + name + "'; rename one");
    }
    return name;
  }

  private static void checkSource(Section section) {
    if (!section.text("trace").isEmpty()) {
      for (String key : RECORDING_KEYS) {
        if (section.has(key)) {
          throw section.mistake(key, "a workload with a trace is not recorded; remove " + key);
        }
      }
    } else if (!section.has("command")) {
      throw section.mistake("command", "a workload needs a command or a trace");
    } else if (!section.isList("command") || section.texts("command").get(0).isEmpty()) {
      throw section.mistake(
          "command", "command must be a list of words, such as [\"./fft\", \"-p{threads}\"]");
    } else if (section.has("stdin") && section.has("stdin_text")) {
      throw section.mistake("stdin_text", "give stdin or stdin_text, not both");
    }
  }

  private static Map<String, String> environment(Section section) {
    Map<String, String> variables = new TreeMap<>();
    for (List<String> path : section.paths()) {
      String name = String.join(".", path);
      if (!VARIABLE.matcher(name).matches()) {
        throw section.mistake(
            path, "a variable's name has only letters, digits and _, unlike '" + name + "'");
      }
      variables.put(name, section.text(name));
    }
    return variables;
  }
}
