package dev.faultline.analyzer.batch;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.models.settings.SettingException;
import dev.faultline.reports.study.Study;
import dev.faultline.reports.study.StudyReports;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Runs a study: plans its jobs, runs those that are not finished, and gathers the reports. */
public final class Batch {
  /** Where jobs run. */
  public enum ExecutorKind {
    LOCAL,
    SLURM
  }

  /**
   * What the user asked for.
   *
   * @param out null for {@code out/} and the manifest's name
   * @param workloads the names of those to run; empty for all
   * @param schemes in place of the manifest's, unless empty
   * @param markdown a page whose marked tables are to be filled; null for none
   * @param cores the most that local jobs may use together
   */
  public record Request(
      Path manifest,
      @Nullable Path out,
      Map<String, Path> suites,
      List<String> workloads,
      List<String> schemes,
      @Nullable String machine,
      ExecutorKind executor,
      int cores,
      boolean detach,
      @Nullable Path markdown,
      Path launcher,
      String version) {}

  private final Request request;
  private final PrintWriter out;
  private final Manifest manifest;
  private final StudyFolder folder;
  private final StudyPlan plan;
  private final @Nullable MarkdownFile markdown;
  private final Set<String> ended = ConcurrentHashMap.newKeySet();

  /** Throws a {@link SettingException} for a mistake in the request, and changes nothing. */
  public Batch(Request request, PrintWriter out) {
    this.request = request;
    this.out = out;
    manifest = ManifestReader.read(request.manifest, request.schemes, request.machine);
    Path root =
        request.out == null ? Path.of("out", ManifestReader.stem(request.manifest)) : request.out;
    folder = new StudyFolder(root.toAbsolutePath().normalize());
    checkSuites();
    markdown =
        request.markdown == null
            ? null
            : new MarkdownFile(request.markdown, ManifestReader.stem(request.manifest));
    plan = new StudyPlan(manifest, chosenWorkloads(), request.suites, folder, request.version);
  }

  public void listJobs() {
    for (Job job : plan.jobs()) {
      say(
          (folder.isFinished(job) ? "finished  " : "to do     ")
              + job.id()
              + "  "
              + job.description());
    }
    saySkipped();
    say(tally());
  }

  /** Returns whether every job finished, or with {@code detach}, was queued. */
  public boolean run() throws InterruptedException {
    saySkipped();
    if (plan.jobs().isEmpty()) {
      throw new SettingException("every workload was skipped, so there is nothing to run");
    }
    StudyReports.checkWritable(folder.root());
    say(tally());
    List<Job> pending = pending();
    if (!pending.isEmpty() && !execute(pending)) {
      say(
          "left the jobs in Slurm's queue; run this command without --detach to gather the results");
      return true;
    }
    plan.jobs().stream().map(folder::plans).distinct().forEach(StudyFolder::deleteCache);
    Study study = study();
    StudyReports.write(study, folder.root());
    List<Study.Job> failures = study.jobs(Study.Status.FAILED);
    for (Study.Job job : failures) {
      String log = job.log().isEmpty() ? "" : "; see " + folder.root().resolve(job.log());
      say("failed: " + job.description() + ": " + job.failure() + log);
    }
    say(
        count(study.jobs(Study.Status.FINISHED).size(), "job")
            + " finished, "
            + failures.size()
            + " failed, "
            + count(study.skipped().size(), "workload")
            + " skipped. Open "
            + folder.root().resolve(StudyReports.HTML));
    boolean whole = study.jobs(Study.Status.FINISHED).size() == study.jobs().size();
    if (markdown != null) {
      say(whole ? markdown.fill(study, folder.root()) : markdown.leftAlone());
    }
    return whole;
  }

  private boolean execute(List<Job> pending) throws InterruptedException {
    Executor executor =
        request.executor == ExecutorKind.SLURM
            ? new SlurmExecutor(folder, manifest.slurm(), request.detach, this::say)
            : new LocalExecutor(
                folder,
                request.cores,
                LocalExecutor.machineMegabytes(),
                manifest.memoryMegabytes());
    try (InterimReports interim = new InterimReports(this::study, folder.root(), this::say)) {
      folder.create();
      JobScripts scripts =
          new JobScripts(
              folder,
              request.launcher,
              manifest.timeoutSeconds(),
              executor.resources(pending.size()));
      boolean complete =
          executor.run(
              pending,
              scripts,
              job -> {
                ended.add(job.id());
                sayEnded(job, pending.size());
                if (ended.size() < pending.size()) {
                  interim.refresh();
                }
              });
      if (complete) {
        interim.giveWay();
      }
      return complete;
    } catch (IOException failure) {
      throw new BatchException(
          "cannot run jobs in "
              + folder.root()
              + ": "
              + SmallFiles.reason(failure)
              + ". Check its permissions and free space, or choose another --out",
          failure);
    }
  }

  private Study study() {
    List<Study.Run> runs = new ArrayList<>();
    List<Study.Job> jobs = new ArrayList<>();
    for (Job job : plan.jobs()) {
      boolean finished = folder.isFinished(job);
      String log = Files.exists(folder.log(job)) ? folder.relative(folder.log(job)) : "";
      Study.Status status = Study.Status.FINISHED;
      if (!finished) {
        status = ended.contains(job.id()) ? Study.Status.FAILED : Study.Status.UNFINISHED;
      }
      String failure = status == Study.Status.FAILED ? folder.whyUnfinished(job) : "";
      jobs.add(new Study.Job(job.id(), job.description(), status, failure, log));
      if (finished && job instanceof Job.Analysis analysis) {
        runs.add(
            new Study.Run(
                analysis.configuration(),
                analysis.take(),
                analysis.seed(),
                folder.relative(folder.reports(analysis))));
      }
    }
    List<String> axes = new ArrayList<>(List.of("threads"));
    axes.addAll(manifest.sweep().keySet());
    return new Study(
        manifest.title(), request.version, axes, manifest.recordings(), runs, jobs, plan.skipped());
  }

  private List<Job> pending() {
    return plan.jobs().stream().filter(job -> !folder.isFinished(job)).toList();
  }

  private String tally() {
    int toDo = pending().size();
    return count(plan.jobs().size(), "job")
        + ": "
        + (plan.jobs().size() - toDo)
        + " finished, "
        + toDo
        + " to do";
  }

  private void checkSuites() {
    List<String> known =
        manifest.workloads().stream()
            .map(Workload::suite)
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList();
    request.suites.forEach(
        (name, path) -> {
          if (!known.contains(name)) {
            throw new SettingException(
                Suggestions.unknown("suite", name, known) + " (the manifest has " + known + ")");
          }
          if (!Files.isDirectory(path)) {
            throw new SettingException("--suite " + name + ": " + path + " is not a folder");
          }
        });
  }

  private List<Workload> chosenWorkloads() {
    List<String> known = manifest.workloads().stream().map(Workload::name).toList();
    for (String name : request.workloads) {
      if (!known.contains(name)) {
        throw new SettingException(
            Suggestions.unknown("workload", name, known) + " (--dry-run lists them)");
      }
    }
    return manifest.workloads().stream()
        .filter(
            workload -> request.workloads.isEmpty() || request.workloads.contains(workload.name()))
        .toList();
  }

  private void saySkipped() {
    plan.skipped()
        .forEach(skipped -> say("skipped " + skipped.workload() + ": " + skipped.reason()));
  }

  private void sayEnded(Job job, int total) {
    String outcome = folder.isFinished(job) ? "finished" : "FAILED, " + folder.whyUnfinished(job);
    say("[" + ended.size() + "/" + total + "] " + job.description() + ": " + outcome);
  }

  private void say(String line) {
    out.println(Words.visible(line));
    out.flush();
  }
}
