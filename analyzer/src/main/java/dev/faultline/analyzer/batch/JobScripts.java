package dev.faultline.analyzer.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Writes the script of a job: its values as quoted shell variables, and then job.sh. Both executors
 * run the same script, and so can the user.
 */
final class JobScripts {
  /** The rest of a job's memory is for the Java runtime itself, and for mapped traces. */
  private static final int HEAP_PERCENT = 75;

  /**
   * What an executor grants each job.
   *
   * @param memoryMegabytes 0 to leave the heap to the launcher
   * @param scratch empty for {@code TMPDIR}
   */
  record Resources(int cores, long memoryMegabytes, String scratch) {}

  private final StudyFolder folder;
  private final Path launcher;
  private final long timeoutSeconds;
  private final Resources resources;
  private final String body;

  JobScripts(StudyFolder folder, Path launcher, long timeoutSeconds, Resources resources)
      throws IOException {
    this.folder = folder;
    this.launcher = launcher;
    this.timeoutSeconds = timeoutSeconds;
    this.resources = resources;
    try (InputStream in = Objects.requireNonNull(JobScripts.class.getResourceAsStream("job.sh"))) {
      body = new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Writes the script, and forgets how an earlier attempt ended. */
  void prepare(Job job) throws IOException {
    StringBuilder script = new StringBuilder("#!/bin/bash\n");
    Map<String, String> environment = new TreeMap<>();
    if (resources.memoryMegabytes > 0) {
      environment.put("FAULTLINE_HEAP", resources.memoryMegabytes * HEAP_PERCENT / 100 + "m");
    }
    set(script, "launcher", launcher);
    set(script, "state", folder.state(job, ""));
    set(script, "log", folder.log(job));
    set(script, "seconds", timeoutSeconds);
    set(script, "scratch_root", resources.scratch);
    if (job instanceof Job.Recording recording) {
      describe(recording, script);
      if (recording.environment().containsKey("PATH")) {
        // The launcher must find Java even on the workload's own PATH.
        environment.put("JAVA_HOME", System.getProperty("java.home"));
      }
      environment.putAll(recording.environment());
    } else {
      describe((Job.Analysis) job, script);
    }
    List<String> assignments = new ArrayList<>();
    environment.forEach((name, value) -> assignments.add(name + "=" + value));
    setAll(script, "environment", assignments);
    StudyFolder.replace(folder.script(job), script.append('\n').append(body).toString());
    Files.deleteIfExists(folder.failure(job));
    Files.deleteIfExists(folder.state(job, ".done"));
  }

  private void describe(Job.Recording job, StringBuilder script) throws IOException {
    Path stdin = job.stdin();
    if (stdin == null && !job.stdinText().isEmpty()) {
      stdin = folder.state(job, ".stdin");
      StudyFolder.replace(stdin, job.stdinText());
    }
    List<String> arguments = new ArrayList<>(job.options());
    arguments.add("--");
    arguments.addAll(job.command());
    set(script, "kind", "record");
    set(script, "trace", folder.trace(job));
    set(script, "directory", job.directory());
    set(script, "stdin", stdin == null ? "/dev/null" : stdin);
    setAll(script, "arguments", arguments);
  }

  private void describe(Job.Analysis job, StringBuilder script) {
    List<String> arguments = new ArrayList<>(job.options());
    arguments.add("--jobs=" + resources.cores);
    arguments.add("--out=" + folder.reports(job));
    if (job.planId() != null) {
      arguments.add("--shared-plans=" + folder.plans(job).resolve(job.planId()));
    }
    set(script, "kind", "analyze");
    set(script, "trace", job.trace());
    set(script, "directory", folder.root());
    set(script, "stdin", "/dev/null");
    setAll(script, "arguments", arguments);
  }

  private static void set(StringBuilder script, String name, Object value) {
    script
        .append("job_")
        .append(name)
        .append('=')
        .append(Words.shellWord(value.toString()))
        .append('\n');
  }

  private static void setAll(StringBuilder script, String name, List<String> values) {
    script
        .append("job_")
        .append(name)
        .append("=(")
        .append(Words.shellCommand(values))
        .append(")\n");
  }
}
