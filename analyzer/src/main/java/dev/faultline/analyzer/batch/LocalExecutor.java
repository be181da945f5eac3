package dev.faultline.analyzer.batch;

import com.sun.management.OperatingSystemMXBean;
import dev.faultline.analyzer.record.launch.CallersEnvironment;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Runs as many jobs at once as this machine's cores and memory allow. */
final class LocalExecutor implements Executor {
  private static final long DEFAULT_JOB_MEGABYTES = 2048;

  private final StudyFolder folder;
  private final int cores;
  private final long machineMegabytes;
  private final long jobMegabytes;

  /** With {@code jobMegabytes} of 0, the jobs share the memory evenly. */
  LocalExecutor(StudyFolder folder, int cores, long machineMegabytes, long jobMegabytes) {
    this.folder = folder;
    this.cores = cores;
    this.machineMegabytes = machineMegabytes;
    this.jobMegabytes = jobMegabytes;
  }

  /** Within a container, its limit. */
  static long machineMegabytes() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
        >> 20;
  }

  int slots(int pendingJobs) {
    long fitting = machineMegabytes / (jobMegabytes > 0 ? jobMegabytes : DEFAULT_JOB_MEGABYTES);
    return (int) Math.max(1, Math.min(fitting, Math.min(cores, pendingJobs)));
  }

  @Override
  public JobScripts.Resources resources(int pendingJobs) {
    int slots = slots(pendingJobs);
    long memory = jobMegabytes > 0 ? jobMegabytes : machineMegabytes / slots;
    return new JobScripts.Resources(cores / slots, memory, "");
  }

  @Override
  public boolean run(List<Job> pending, JobScripts scripts, Consumer<Job> ended)
      throws IOException {
    int slots = slots(pending.size());
    Set<Job> waiting = new LinkedHashSet<>(pending);
    Map<Job, CompletableFuture<Process>> running = new LinkedHashMap<>();
    while (!waiting.isEmpty() || !running.isEmpty()) {
      for (Iterator<Job> next = waiting.iterator(); next.hasNext() && running.size() < slots; ) {
        Job job = next.next();
        Job needed = job instanceof Job.Analysis analysis ? analysis.recording() : null;
        if (needed == null || !running.containsKey(needed)) {
          next.remove();
          scripts.prepare(job);
          running.put(job, start(job).onExit());
        }
      }
      CompletableFuture.anyOf(running.values().toArray(CompletableFuture<?>[]::new)).join();
      for (Map.Entry<Job, CompletableFuture<Process>> job : List.copyOf(running.entrySet())) {
        if (job.getValue().isDone()) {
          running.remove(job.getKey());
          ended.accept(job.getKey());
        }
      }
    }
    return true;
  }

  /**
   * The job has a session of its own, and watches the pipe that is its input. So it stops, and
   * tidies up, however this process ends.
   */
  private Process start(Job job) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("setsid", "bash", folder.script(job).toString(), "--until-input-ends")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    CallersEnvironment.restore(builder.environment());
    return builder.start();
  }
}
