package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.batch.Batch;
import dev.faultline.analyzer.batch.BatchException;
import dev.faultline.reports.study.MarkerException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "batch",
    description = "Run a study: record each workload once, and analyse it many times.",
    footer = {
      "Examples:",
      "  faultline batch sample-traces/studies/workloads.toml",
      "  faultline batch splash3.toml --suite splash3=$HOME/Splash-3 --executor slurm",
      "Running it again resumes the study. The exit status is 1 when a job failed."
    })
final class BatchCommand implements Callable<Integer> {
  @Parameters(paramLabel = "MANIFEST", description = "The study, as a TOML file.")
  private Path manifest = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Keep traces, logs and reports here (default: out/ and the manifest's name).")
  private @Nullable Path out;

  @Option(
      names = "--suite",
      paramLabel = "NAME=DIR",
      description = "Say where a benchmark suite is built; may be repeated.")
  private List<String> suites = new ArrayList<>();

  @Option(
      names = "--workload",
      paramLabel = "NAME",
      split = ",",
      description = "Run only these workloads.")
  private List<String> workloads = new ArrayList<>();

  @Option(
      names = "--scheme",
      paramLabel = "ID",
      split = ",",
      completionCandidates = AnalysisOptions.SchemeIds.class,
      description = "Model these schemes in place of the manifest's.")
  private List<String> schemes = new ArrayList<>();

  @Option(
      names = "--machine",
      paramLabel = "common|FILE",
      description = "Put all schemes on this machine, whatever the manifest says.")
  private @Nullable String machine;

  @Option(names = "--dry-run", description = "List the jobs, and run none.")
  private boolean dryRun;

  @Option(
      names = "--executor",
      paramLabel = "WHERE",
      description = "Run the jobs on this machine (local, the default) or a cluster (slurm).")
  private String executor = "local";

  @Option(
      names = "--jobs",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Let local jobs use N cores together (default: all).")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Option(names = "--detach", description = "Submit the jobs to Slurm, and do not wait for them.")
  private boolean detach;

  @Option(
      names = "--markdown",
      paramLabel = "PAGE",
      description = "Write the results between this Markdown page's markers.")
  private @Nullable Path markdown;

  private final Terminal terminal;

  BatchCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws InterruptedException {
    Batch.Request request =
        new Batch.Request(
            manifest,
            out,
            suiteFolders(),
            workloads,
            schemes,
            machine,
            executorKind(),
            jobs,
            detach,
            markdown,
            launcher(),
            Main.version());
    try {
      Batch batch = new Batch(request, terminal.out());
      if (dryRun) {
        batch.listJobs();
        return ExitStatus.DONE;
      }
      return batch.run() ? ExitStatus.DONE : ExitStatus.STUDY_INCOMPLETE;
    } catch (MarkerException mistake) {
      throw new UsageException(String.valueOf(mistake.getMessage()));
    } catch (BatchException failure) {
      terminal.say(String.valueOf(failure.getMessage()));
      return ExitStatus.STUDY_INCOMPLETE;
    }
  }

  private Batch.ExecutorKind executorKind() {
    Batch.ExecutorKind kind =
        switch (executor.toLowerCase(Locale.ROOT)) {
          case "local" -> Batch.ExecutorKind.LOCAL;
          case "slurm" -> Batch.ExecutorKind.SLURM;
          default ->
              throw new UsageException("--executor takes local or slurm, not '" + executor + "'");
        };
    if (detach && kind != Batch.ExecutorKind.SLURM) {
      throw new UsageException("--detach needs --executor slurm");
    }
    return kind;
  }

  private Map<String, Path> suiteFolders() {
    Map<String, Path> folders = new LinkedHashMap<>();
    for (String suite : suites) {
      String[] parts = suite.split("=", 2);
      if (parts.length < 2) {
        throw new UsageException("--suite takes NAME=DIR, not '" + suite + "'");
      }
      // A shell does not expand a tilde after NAME=, unless it is bash.
      String folder =
          parts[1].startsWith("~/")
              ? System.getProperty("user.home") + parts[1].substring(1)
              : parts[1];
      folders.put(parts[0], Path.of(folder));
    }
    return folders;
  }

  private static Path launcher() {
    String launcher = System.getProperty("faultline.launcher");
    if (launcher == null) {
      throw new UsageException(
          "batch starts its jobs through the faultline script; run it that way too");
    }
    return Path.of(launcher);
  }
}
