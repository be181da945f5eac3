package dev.faultline.analyzer.batch;

import static dev.faultline.analyzer.batch.Studies.AWKWARD_FOLDER;
import static dev.faultline.analyzer.batch.Studies.workload;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlurmIT {
  private static final String REQUEST =
      "[slurm]\npartition = 'short'\ntime = '10m'\nmemory = '1g'\n";
  private static final List<String> BATCH = List.of("batch", "s.toml", "--executor", "slurm");

  @TempDir static Path clusterFolder;
  private static OneHostSlurm cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws Exception {
    cluster = new OneHostSlurm(clusterFolder);
    cluster.start();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void givesTheLocalExecutorsTablesFromTheSameTraces() throws Exception {
    Workbench bench = cluster.reaching(Studies.bench(folder));
    String study = "schemes = ['ce', 'hb']\nseeds = [1, 2]\n[sweep]\nce.line-bytes = [32, 64]\n";
    bench.write("s.toml", study + REQUEST + Studies.AWKWARD_WORKLOAD);

    assertThat(bench.faultline(BATCH, "--out", AWKWARD_FOLDER).expectSuccess().out())
        .contains("submitted " + OneHostSlurm.ARRAY_LIMIT + " jobs", "5 jobs finished, 0 failed");
    Studies.assertAwkwardWordsArrived(bench, AWKWARD_FOLDER);

    Files.createDirectory(bench.path("local"));
    bench.run("cp", "-r", AWKWARD_FOLDER + "/traces", "local").expectSuccess();
    assertThat(bench.faultline("batch", "s.toml", "--out", "local").expectSuccess().out())
        .contains("1 finished, 4 to do");
    Studies.assertSameTables(bench.path(AWKWARD_FOLDER), bench.path("local"));
    assertThat(bench.table("local/exceptions.csv"))
        .extracting(
            row -> row.get("ce.line-bytes") + "/" + row.get("seed") + "/" + row.get("scheme"))
        .contains("32/1/ce", "64/2/hb");
  }

  @Test
  void canBeLeftPickedUpCancelledAndResumedOnAnotherCluster() throws Exception {
    Workbench bench =
        cluster.reachingAsFar(Studies.bench(folder)).withVariable("SBATCH_CLUSTERS", "far");
    Path scratch = Files.createDirectory(bench.path("node-disk"));
    bench.write(
        "s.toml", REQUEST + "scratch = '" + scratch + "'\n" + workload("slow", "wait", "gate"));

    bench.faultline(BATCH, "--detach").expectSuccess();
    Path program = Studies.awaitWaiting(bench, "gate");
    assertThat(cluster.queue("%P %l %m %T %r"))
        .containsExactlyInAnyOrder(
            "short 10:00 1G RUNNING None", "short 10:00 1G PENDING Dependency");
    assertThat(scratch).isNotEmptyDirectory();
    assertThat(bench.path("out/s/traces")).isEmptyDirectory();

    try (Workbench.Running study =
        bench.start("env", "--default-signal", Workbench.LAUNCHER, BATCH)) {
      Studies.await(
          "the pick-up", () -> Files.readString(study.stdout()).contains("picked up 2 jobs"));
      bench.run("bash", "-c", "kill -HUP " + study.process().pid()).expectSuccess();
      assertThat(study.process().waitFor(1, TimeUnit.SECONDS)).as("a hang-up ends it").isFalse();
      bench.run("bash", "-c", "kill -INT " + study.process().pid()).expectSuccess();
      assertThat(study.await().expectStatus(130).out())
          .contains("cancelled")
          .doesNotContain("submitted");
    }
    Studies.awaitEnd(program);
    Studies.await("an empty queue", () -> cluster.queue("%i").isEmpty());
    assertThat(scratch).isEmptyDirectory();

    bench.write("gate", "");
    bench.faultline(BATCH).expectSuccess();
    assertThat(bench.table("out/s/exceptions.csv")).isNotEmpty();
  }

  /** It also runs on another cluster than the login node's, which the manifest names. */
  @Test
  void aFailedRecordingLeavesNothingInTheQueue() throws Exception {
    Workbench bench = cluster.reachingAsFar(Studies.bench(folder));
    bench.write(
        "s.toml", "recordings = 2\n" + REQUEST + "cluster = 'far'\n" + workload("broken", "fail"));
    assertThat(bench.faultline(BATCH).expectStatus(1).out())
        .contains(
            "record broken: it ended with status 7",
            "record broken recording=2: it ended with status 7",
            "analyze broken recording=2 seed=0: its recording failed");
    assertThat(cluster.queue("%i")).isEmpty();
  }

  @Test
  void saysWhySlurmRefused() {
    Workbench bench = cluster.reaching(Studies.bench(folder));
    bench.write("s.toml", "[slurm]\npartition = 'none'\n" + workload("any"));
    assertThat(bench.faultline(BATCH).expectStatus(1).err())
        .contains("invalid partition", "Check the manifest's [slurm]");
  }
}
