package dev.faultline.analyzer.batch;

import dev.faultline.reports.Reports;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** Where a study keeps its work. The files are the only record of what is finished. */
record StudyFolder(Path root) {
  private static final String STATE = ".faultline-jobs";

  void create() throws IOException {
    for (String name : List.of("traces", "runs", "logs", STATE)) {
      Files.createDirectories(root.resolve(name));
    }
  }

  Path trace(Job.Recording job) {
    return root.resolve("traces").resolve(job.id() + ".trace");
  }

  Path reports(Job.Analysis job) {
    return root.resolve("runs").resolve(job.id());
  }

  Path logs() {
    return root.resolve("logs");
  }

  Path log(Job job) {
    return logs().resolve(job.id() + ".log");
  }

  /** One of the job's own files. Those of all the jobs of one trace lie together. */
  Path state(Job job, String suffix) {
    return root.resolve(STATE).resolve(job.traceId()).resolve(job.id() + suffix);
  }

  /** Where the analyses of one trace share their plans. */
  Path plans(Job job) {
    return state(job, "").resolveSibling("plans");
  }

  /** What cannot be deleted stays. */
  static void deleteCache(Path cache) {
    File[] members = Files.isSymbolicLink(cache) ? null : cache.toFile().listFiles();
    Stream.ofNullable(members).flatMap(Stream::of).forEach(file -> deleteCache(file.toPath()));
    cache.toFile().delete();
  }

  Path script(Job job) {
    return state(job, ".sh");
  }

  Path failure(Job job) {
    return state(job, ".failed");
  }

  boolean isFinished(Job job) {
    if (job instanceof Job.Analysis analysis) {
      Job.Recording recording = analysis.recording();
      return (recording == null || isFinished(recording))
          && Files.exists(state(job, ".done"))
          && Files.exists(reports(analysis).resolve(Reports.JSON));
    }
    return Files.exists(trace((Job.Recording) job));
  }

  /** Why a job is not finished. */
  String whyUnfinished(Job job) {
    if (job instanceof Job.Analysis analysis
        && analysis.recording() != null
        && !isFinished(analysis.recording())) {
      return "its recording failed";
    }
    try {
      return Files.readString(failure(job)).strip();
    } catch (IOException noWord) {
      return "it was cancelled or killed";
    }
  }

  String relative(Path file) {
    return root.relativize(file).toString();
  }

  /** Replaces a file in one step, since a running job may be reading it. */
  static void replace(Path file, String text) throws IOException {
    Files.createDirectories(file.resolveSibling(""));
    Path draft = file.resolveSibling(file.getFileName() + "." + ProcessHandle.current().pid());
    Files.move(Files.writeString(draft, text), file, StandardCopyOption.ATOMIC_MOVE);
  }
}
