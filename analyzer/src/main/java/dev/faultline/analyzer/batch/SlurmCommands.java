package dev.faultline.analyzer.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.faultline.analyzer.record.launch.CallersEnvironment;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Slurm's client commands, for the jobs of one name. */
final class SlurmCommands {
  private static final Pattern ARRAY_LIMIT =
      Pattern.compile("(?:MaxArraySize\\s*=\\s*|max_array_tasks=)(\\d+)");
  private static final Pattern SUBMITTED = Pattern.compile("(?m)^\\d+(;\\S+)?$");
  private static final Pattern TASK = Pattern.compile("\\d+_\\d+");

  private static final Pattern CLUSTER_OPTION = Pattern.compile("--clusters?=(.*)");
  private static final List<String> CLUSTER_VARIABLES =
      List.of("SBATCH_CLUSTERS", "SLURM_CLUSTERS");

  private final String jobName;

  /** Those that have been given jobs, by this command or an earlier one. */
  private final Set<String> clusters = new ConcurrentSkipListSet<>();

  SlurmCommands(String jobName) {
    this.jobName = jobName;
  }

  void expectJobsOn(String cluster) {
    clusters.add(cluster);
  }

  /** The most tasks in one array that every cluster allows which sbatch may choose. */
  int arrayLimit(List<String> options) throws InterruptedException {
    StringBuilder settings = new StringBuilder();
    for (String cluster : candidates(options)) {
      settings.append(ask(cluster, "scontrol", "show", "config"));
    }
    Matcher limits = ARRAY_LIMIT.matcher(settings);
    int limit =
        limits.results().mapToInt(found -> Integer.parseInt(found.group(1))).min().orElse(0);
    if (limit == 0) {
      throw new BatchException(
          "this cluster allows no job arrays; use --executor local in one job");
    }
    return limit;
  }

  /** scontrol cannot ask "all", so the local cluster answers for that. */
  private static List<String> candidates(List<String> options) {
    String named = "";
    for (String variable : CLUSTER_VARIABLES) {
      named = System.getenv().getOrDefault(variable, named);
    }
    for (String option : options) {
      Matcher cluster = CLUSTER_OPTION.matcher(option);
      named = cluster.matches() ? cluster.group(1) : named;
    }
    return List.of((named.equalsIgnoreCase("all") ? "" : named).split(","));
  }

  /** Returns the array's tasks. */
  List<SlurmTask> submit(List<String> options, int tasks, String script)
      throws InterruptedException {
    List<String> command = new ArrayList<>(List.of("sbatch", "--parsable"));
    command.addAll(options);
    command.addAll(List.of("--job-name=" + jobName, "--array=0-" + (tasks - 1)));
    String answer = run(script, command);
    Matcher id = SUBMITTED.matcher(answer);
    if (!id.find()) {
      throw new BatchException(
          "sbatch gave no job id; check the manifest's [slurm]: " + answer.strip());
    }
    SlurmTask array = SlurmTask.parse(id.group());
    expectJobsOn(array.cluster());
    return IntStream.range(0, tasks)
        .mapToObj(index -> new SlurmTask(array.id() + "_" + index, array.cluster()))
        .toList();
  }

  /** The tasks that are waiting or running. */
  Set<SlurmTask> activeTasks() throws InterruptedException {
    Set<SlurmTask> active = new HashSet<>();
    for (String cluster : clusters) {
      ask(
              cluster,
              "squeue",
              "--me",
              "--all",
              "--name=" + jobName,
              "--array",
              "--noheader",
              "--format=%i")
          .lines()
          .map(String::strip)
          .filter(TASK.asMatchPredicate())
          .forEach(id -> active.add(new SlurmTask(id, cluster)));
    }
    return active;
  }

  void cancelAll() throws InterruptedException {
    for (String cluster : clusters) {
      ask(cluster, "scancel", "--user=" + System.getProperty("user.name"), "--name=" + jobName);
    }
  }

  private static String ask(String cluster, String... words) throws InterruptedException {
    List<String> command = new ArrayList<>(List.of(words));
    if (!cluster.isEmpty()) {
      command.add(1, "--clusters=" + cluster);
    }
    return run("", command);
  }

  private static String run(String input, List<String> command) throws InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    CallersEnvironment.restore(builder.environment());
    // A user's defaults for these could hide jobs from us.
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("(SQUEUE|SCANCEL)_.*|SBATCH_WAIT"));
    if (!command.get(0).equals("sbatch")) {
      builder.environment().keySet().removeAll(CLUSTER_VARIABLES);
    }
    Process process;
    try {
      process = builder.start();
    } catch (IOException missing) {
      throw new BatchException(
          "cannot run "
              + command.get(0)
              + "; use a node that has Slurm's commands, or --executor local",
          missing);
    }
    String output;
    try {
      feed(process, input);
      output = new String(process.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new BatchException("cannot read the answer of " + command.get(0), failure);
    }
    if (process.waitFor() != 0) {
      throw new BatchException(
          command.get(0) + " failed: " + String.join("; ", output.strip().lines().toList()));
    }
    return output;
  }

  private static void feed(Process process, String input) throws InterruptedException {
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    } catch (IOException refusedEarly) {
      // Its status and output will say why.
      process.waitFor();
    }
  }
}
