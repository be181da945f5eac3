package dev.faultline.analyzer.batch;

import static dev.faultline.analyzer.batch.Studies.AWKWARD_FOLDER;
import static dev.faultline.analyzer.batch.Studies.workload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.analyzer.Workbench;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchIT {
  @TempDir Path folder;

  @Test
  void aFailureOrATimeOutSpoilsNoOtherJobAndWordsArriveUnchanged() throws Exception {
    Workbench bench = Studies.bench(folder);
    String study =
        Studies.AWKWARD_WORKLOAD
            + workload("broken", "fail")
            + "[[workload]]\nname = 'absent'\ncommand = ['./absent']\n";
    Files.writeString(bench.path("s.toml"), study.replace("\n", "\r\n"), StandardCharsets.UTF_16);

    String said = bench.faultline("batch", "s.toml", "--out", AWKWARD_FOLDER).expectStatus(1).out();
    assertThat(said)
        .contains("skipped absent", "failed: record broken", "2 jobs finished, 2 failed");
    assertThat(bench.table(AWKWARD_FOLDER + "/jobs.csv"))
        .extracting(job -> job.get("description"), job -> job.get("status"))
        .containsExactly(
            tuple("record awkward", "finished"),
            tuple("analyze awkward seed=0", "finished"),
            tuple("record broken", "failed"),
            tuple("analyze broken seed=0", "failed"),
            tuple("absent", "skipped"));
    assertThat(bench.table(AWKWARD_FOLDER + "/exceptions.csv"))
        .isNotEmpty()
        .allMatch(row -> row.get("workload").equals("awkward") && row.get("line").equals("8"));
    assertThat(bench.read(AWKWARD_FOLDER + "/study.html")).contains("it ended with status 7");
    Studies.assertAwkwardWordsArrived(bench, AWKWARD_FOLDER);

    bench.write("slow.toml", "timeout = '2s'\n" + workload("endless", "wait", "never"));
    assertThat(bench.faultline("batch", "slow.toml").expectStatus(1).out())
        .contains("record endless: it timed out after 2 s");
  }

  @Test
  void aKilledStudyRedoesOnlyWhatWasUnfinished() throws Exception {
    Workbench bench = Studies.bench(folder);
    bench.write("s.toml", workload("first") + workload("second", "wait", "gate"));
    List<String> batch = List.of("batch", "s.toml", "--jobs", "1", "--out");
    try (Workbench.Running study = bench.start(Workbench.LAUNCHER, batch, "killed")) {
      Path program = Studies.awaitWaiting(bench, "gate");
      Studies.await("a page", () -> Files.exists(bench.path("killed/study.html")));
      study.process().destroyForcibly();
      Studies.awaitEnd(program);
    }
    assertThat(bench.read("killed/study.html")).contains("2 of 4 jobs had not ended", ">first<");
    Files.delete(bench.path("killed/study.html"));
    try (Workbench.Running study = bench.start(Workbench.LAUNCHER, batch, "killed")) {
      Path program = Studies.awaitWaiting(bench, "gate");
      study.process().destroy();
      assertThat(study.await().expectStatus(143).out())
          .contains("killed/study.html has the finished part");
      Studies.awaitEnd(program);
    }
    assertThat(bench.path("killed/study.html")).exists();
    assertThat(bench.table("killed/jobs.csv"))
        .extracting(job -> job.get("status"))
        .containsExactly("finished", "finished", "unfinished", "unfinished");
    assertThat(bench.faultline(batch, "killed", "--dry-run").expectSuccess().out())
        .contains("4 jobs: 2 finished, 2 to do");
    FileTime longAgo = FileTime.fromMillis(0);
    for (File log : bench.path("killed/logs").toFile().listFiles()) {
      Files.setLastModifiedTime(log.toPath(), longAgo);
    }

    bench.write("gate", "");
    bench.faultline(batch, "killed").expectSuccess();
    assertThat(bench.path("killed/logs").toFile().listFiles(log -> log.lastModified() == 0))
        .extracting(log -> log.getName().split("-")[0])
        .containsExactly("first", "first");

    // A racy program may run otherwise when recorded again, so the unbroken study shares traces.
    Files.createDirectory(bench.path("whole"));
    bench.run("cp", "-r", "killed/traces", "whole").expectSuccess();
    bench.faultline(batch, "whole").expectSuccess();
    Studies.assertSameTables(bench.path("killed"), bench.path("whole"));
    assertThat(bench.table("killed/exceptions.csv"))
        .extracting(row -> row.get("workload"))
        .contains("first", "second");
  }

  @Test
  void aWindowThatIsNeverReachedFailsItsRecording() {
    Workbench bench = Studies.bench(folder);
    bench.write("s.toml", workload("short") + "skip = '50G'\n");
    assertThat(bench.faultline("batch", "s.toml").expectStatus(1).out())
        .contains("record short: the program never reached its window");
    assertThat(bench.table("out/s/summary.csv")).isEmpty();
  }

  @Test
  void aSweepSharesItsPlanAndLeavesNoneBehind() {
    Workbench bench = Studies.bench(folder);
    bench.write("s.toml", "seeds = [1, 2]\n" + workload("swept"));
    bench.faultline("batch", "s.toml", "--jobs", "1").expectSuccess();
    String log = bench.read("out/s/" + Studies.log(bench, "out/s", "analyze swept seed=2"));
    assertThat(log).contains("--shared-plans=").contains("racy.c:8");
    assertThat(bench.run("find", "out", "-name", "plans").out()).isEmpty();
  }

  @Test
  void aStudyThatGainsRecordingsKeepsItsFirst() {
    Workbench bench = Studies.bench(folder);
    bench.write("s.toml", workload("twice"));
    bench.faultline("batch", "s.toml").expectSuccess();
    bench.write("s.toml", "recordings = 2\n" + workload("twice"));
    assertThat(bench.faultline("batch", "s.toml").expectSuccess().out())
        .contains("4 jobs: 2 finished, 2 to do", "record twice recording=2: finished");
    assertThat(bench.path("out/s/traces").toFile().list()).hasSize(2);
    assertThat(bench.table("out/s/exceptions.csv"))
        .extracting(row -> row.get("recording"))
        .containsOnly("1", "2");
    assertThat(bench.table("out/s/summary.csv"))
        .extracting(row -> row.get("recordings"))
        .containsOnly("2");

    bench.write("s.toml", "recordings = 2\n" + "[[workload]]\nname = 'own'\ntrace = 'racy.c'\n");
    assertThat(bench.faultline("batch", "s.toml", "--dry-run").expectSuccess().out())
        .contains("1 job: 0 finished");
  }

  @Test
  void aMistakeStopsTheStudyBeforeAnythingRuns() throws Exception {
    Workbench bench = new Workbench(folder);
    bench.write(
        "s.toml", "[[workload]]\nname = 'a'\ncommand = ['touch', 'ran']\n\n[sweep]\ncoers = 2\n");
    assertThat(bench.faultline("batch", "s.toml").expectStatus(2).err())
        .contains("s.toml:6: unknown setting 'coers'");
    bench.write("s.toml", "[[workload]]\nname = 'a'\ncommand = ['touch', 'ran']\n");
    Files.writeString(
        bench.path("page.md"), "é\n<!-- s: costs -->\n<!-- end -->\n", StandardCharsets.ISO_8859_1);
    assertThat(bench.faultline("batch", "s.toml", "--markdown", "page.md").expectStatus(2).err())
        .contains("save it as UTF-8");
    assertThat(bench.path("ran")).doesNotExist();
    assertThat(bench.path("out")).doesNotExist();
  }
}
