package dev.faultline.analyzer.batch;

import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Sha256;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Submits the recordings as job arrays, and each trace's analyses as arrays that wait for its
 * recording. Each job's task id is kept on disk, so a later command picks up those still queued.
 */
final class SlurmExecutor implements Executor {
  private static final String TASK_FILE = ".slurm";
  private static final long FIRST_POLL_MILLIS = 500;
  private static final long LONGEST_POLL_MILLIS = 30_000;
  private static final int MOST_FAILED_POLLS = 5;

  private final StudyFolder folder;
  private final Manifest.Slurm request;
  private final boolean detach;
  private final Consumer<String> say;
  private final SlurmCommands slurm;
  private final Map<Job, SlurmTask> tasks = new LinkedHashMap<>();
  private boolean cancelled;

  SlurmExecutor(StudyFolder folder, Manifest.Slurm request, boolean detach, Consumer<String> say) {
    this.folder = folder;
    this.request = request;
    this.detach = detach;
    this.say = say;
    slurm = new SlurmCommands("faultline-" + Sha256.shortName(List.of(folder.root().toString())));
  }

  @Override
  public JobScripts.Resources resources(int pendingJobs) {
    return new JobScripts.Resources(request.cores(), request.memoryMegabytes(), request.scratch());
  }

  @Override
  public boolean run(List<Job> pending, JobScripts scripts, Consumer<Job> ended)
      throws IOException, InterruptedException {
    int limit = slurm.arrayLimit(request.options());
    ignoreHangUps();
    Thread onInterrupt = new Thread(this::cancel);
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      submitAll(pickUp(pending, ended), scripts, limit);
      if (!detach) {
        await(ended);
      }
      return !detach;
    } finally {
      forget(onInterrupt);
    }
  }

  /** Returns the jobs that remain to be submitted. */
  private List<Job> pickUp(List<Job> pending, Consumer<Job> ended)
      throws IOException, InterruptedException {
    Map<Job, SlurmTask> earlier = new LinkedHashMap<>();
    for (Job job : pending) {
      Path file = folder.state(job, TASK_FILE);
      if (Files.exists(file)) {
        SlurmTask task = SlurmTask.parse(Files.readString(file));
        earlier.put(job, task);
        slurm.expectJobsOn(task.cluster());
      }
    }
    Set<SlurmTask> active = slurm.activeTasks();
    List<Job> fresh = new ArrayList<>();
    for (Job job : pending) {
      SlurmTask task = earlier.get(job);
      if (task != null && active.contains(task)) {
        tasks.put(job, task);
      } else if (folder.isFinished(job)) {
        ended.accept(job);
      } else {
        fresh.add(job);
      }
    }
    if (!tasks.isEmpty()) {
      say.accept("picked up " + Numbers.count(tasks.size(), "job") + " from Slurm's queue");
    }
    return fresh;
  }

  private void submitAll(List<Job> fresh, JobScripts scripts, int limit)
      throws IOException, InterruptedException {
    List<Job> recordings = new ArrayList<>();
    Map<List<Job>, List<Job>> byNeeds = new LinkedHashMap<>();
    for (Job job : fresh) {
      scripts.prepare(job);
      if (job instanceof Job.Analysis analysis) {
        Job needed = analysis.recording();
        List<Job> needs = needed == null || folder.isFinished(needed) ? List.of() : List.of(needed);
        byNeeds.computeIfAbsent(needs, unseen -> new ArrayList<>()).add(job);
      } else {
        recordings.add(job);
      }
    }
    try {
      submit(recordings, List.of(), limit);
      for (Map.Entry<List<Job>, List<Job>> group : byNeeds.entrySet()) {
        submit(group.getValue(), group.getKey(), limit);
      }
    } catch (BatchException refused) {
      throw new BatchException(
          refused.getMessage()
              + ". Check the manifest's [slurm] and the cluster's limits, then run this command"
              + " again; it keeps the jobs that are queued",
          refused);
    }
  }

  private void submit(List<Job> jobs, List<Job> needs, int limit)
      throws IOException, InterruptedException {
    List<String> options = new ArrayList<>(List.of("--cpus-per-task=" + request.cores()));
    if (request.memoryMegabytes() > 0) {
      options.add("--mem=" + request.memoryMegabytes() + "M");
    }
    options.addAll(request.options());
    options.addAll(List.of("--chdir=" + folder.logs(), "--output=" + outputPattern()));
    for (Job needed : needs) {
      // After a failed recording, afterok would leave the analyses in the queue for ever.
      SlurmTask recording = Objects.requireNonNull(tasks.get(needed));
      options.add("--dependency=afterany:" + recording.id());
      if (!recording.cluster().isEmpty()) {
        // A job can wait only for one on its own cluster.
        options.add("--clusters=" + recording.cluster());
      }
    }
    for (int from = 0; from < jobs.size(); from += limit) {
      submitArray(jobs.subList(from, Math.min(jobs.size(), from + limit)), options);
    }
  }

  /** Slurm reads the whole path as a pattern, in which a backslash cannot be quoted. */
  private String outputPattern() {
    String logs = folder.logs().toString();
    return logs.contains("\\") ? "/dev/null" : logs.replace("%", "%%") + "/slurm-%A_%a.out";
  }

  private synchronized void submitArray(List<Job> jobs, List<String> options)
      throws IOException, InterruptedException {
    if (cancelled) {
      throw new InterruptedException();
    }
    List<String> paths = jobs.stream().map(job -> folder.script(job).toString()).toList();
    String script =
        "#!/bin/bash\njob_scripts=("
            + Words.shellCommand(paths)
            + ")\nexec bash \"${job_scripts[SLURM_ARRAY_TASK_ID]}\"\n";
    List<SlurmTask> array = slurm.submit(options, jobs.size(), script);
    for (int index = 0; index < jobs.size(); index++) {
      tasks.put(jobs.get(index), array.get(index));
      StudyFolder.replace(folder.state(jobs.get(index), TASK_FILE), array.get(index).text());
    }
    String name = array.get(0).text().replace("_0;", " on ").replaceFirst("_0$", "");
    say.accept("submitted " + Numbers.count(jobs.size(), "job") + " as Slurm array " + name);
  }

  /** Asks ever less often, since a cluster's controller is shared. */
  private void await(Consumer<Job> ended) throws IOException, InterruptedException {
    long pause = FIRST_POLL_MILLIS;
    int failedPolls = 0;
    while (!tasks.isEmpty()) {
      Thread.sleep(pause);
      pause = Math.min(LONGEST_POLL_MILLIS, pause + pause / 10);
      Set<SlurmTask> active;
      try {
        active = slurm.activeTasks();
        failedPolls = 0;
      } catch (BatchException silent) {
        if (++failedPolls == MOST_FAILED_POLLS) {
          throw new BatchException(
              silent.getMessage() + ". The jobs go on; run this command again to pick them up",
              silent);
        }
        continue;
      }
      for (Map.Entry<Job, SlurmTask> task : List.copyOf(tasks.entrySet())) {
        if (!active.contains(task.getValue())) {
          moveSlurmsWordsToLog(task.getKey(), task.getValue().id());
          ended.accept(task.getKey());
        }
      }
      tasks.values().retainAll(active);
    }
  }

  /** They say when a job ran out of its time or its memory. */
  private void moveSlurmsWordsToLog(Job job, String task) throws IOException {
    Path output = folder.logs().resolve("slurm-" + task + ".out");
    if (Files.exists(output)) {
      Files.write(
          folder.log(job),
          Files.readAllBytes(output),
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
      Files.delete(output);
    }
  }

  private synchronized void cancel() {
    cancelled = true;
    try {
      slurm.cancelAll();
      say.accept("cancelled the study's Slurm jobs; run this command again to resume");
    } catch (BatchException | InterruptedException failure) {
      say.accept("the jobs are still queued, so cancel them with scancel: " + failure.getMessage());
    }
  }

  /**
   * A lost connection would run the hook that cancels the jobs. Java's only way to tell signals
   * apart is a class that the compiler warns of.
   */
  private static void ignoreHangUps() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object hangUp = signal.getConstructor(String.class).newInstance("HUP");
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, hangUp, handler.getField("SIG_IGN").get(null));
    } catch (ReflectiveOperationException missing) {
      throw new BatchException(
          "this Java runtime cannot handle signals; use a standard one", missing);
    }
  }

  private static void forget(Thread hook) throws InterruptedException {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // Reports of a study that is being cancelled would only list its jobs as failed.
      Thread.currentThread().join();
    }
  }
}
