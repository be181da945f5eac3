package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.launch.ValgrindCommand;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.MappedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a program does, it runs as it would have, and leaves a trace that analyses. */
class ProgramBehaviourIT {
  private static Studio studio;
  private static Path program;

  @BeforeAll
  static void build(@TempDir Path folder) throws IOException {
    studio = new Studio(Files.createDirectory(folder.resolve("a folder, 100% odd")));
    program = studio.build("behaviours.c");
  }

  @Test
  void aThousandLiveThreads() {
    Recorded run = expectClean(studio.record(program, "crowd", 1100));

    assertThat(run.outcome().threads()).isEqualTo(1101);
  }

  @Test
  void twentyThousandShortThreads() {
    Recorded run = expectClean(studio.record(program, "short", 20_000));

    assertThat(run.outcome().threads()).isEqualTo(20_001);
  }

  @Test
  void tooManyLiveThreadsAreRefusedPlainly() {
    assertThatThrownBy(() -> studio.record(program, "crowd", ValgrindCommand.MAX_LIVE_THREADS))
        .isInstanceOf(RecordException.class)
        .hasMessageContaining("over 2048 live threads");
  }

  @Test
  void aSpinningThreadDoesNotFloodTheTrace() {
    Recorded run = studio.record(program, "spin", 3_000_000);

    assertThat(run.outcome().accesses()).isBetween(6_000_000L, 7_000_000L);
  }

  @Test
  void spinsStayShortWhenThereIsLittleWorkBetweenThem() {
    Recorded run = studio.record(program, "relay", 200);

    assertThat(run.outcome().accesses()).isLessThan(200 * 25_000L);
  }

  @Test
  void exitCutsOffARunningThread() {
    Recorded run = expectClean(studio.record(program, "leave"));

    assertThat(run.stream(1, "EXIT")).isEmpty();
  }

  @Test
  void aLibraryThatIsLoadedTwiceAppearsTwice() {
    Recorded run = expectClean(studio.record(program, "reload"));

    List<MappedFile> files = run.read(trace -> trace.processes().get(0).program().files());
    assertThat(files).filteredOn(file -> file.path().endsWith("/libm.so.6")).hasSize(2);
    assertThat(files)
        .filteredOn(MappedFile::mainProgram)
        .extracting(MappedFile::path)
        .containsExactly(program.toString());
  }

  @Test
  void forkAndExecEachStartAnImage() {
    Recorded run = studio.record(program, "children");

    assertThat(run.out()).isEqualTo("done\ndone\n");
    List<ProcessTrace.Summary> images =
        run.read(trace -> trace.processes().stream().map(ProcessTrace::summary).toList());
    assertThat(images).extracting(ProcessTrace.Summary::threads).containsExactly(2, 2, 4);
    assertThat(images).allMatch(ProcessTrace.Summary::complete);
    assertThat(images.get(2).command()).containsExactly(program.toString(), "short", "3");
    assertThat(run.analyze().raisedAnything()).isFalse();
  }

  @Test
  void aWrapperScriptIsFollowed() {
    Path script = studio.bench.write("wrapper", "#!/bin/sh\n./behaviours \"$@\" | cat\nexit 9\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();

    Recorded run = studio.record(script, "short", 2);

    assertThat(run.out()).isEqualTo("done\n");
    assertThat(run.outcome().exitStatus()).isEqualTo(9);
    assertThat(run.outcome().complete()).isTrue();
    assertThat(run.outcome().threads() - run.outcome().processes()).isEqualTo(2);
  }

  @Test
  void aCrashLeavesATraceUpToThatPoint() {
    Recorded run = studio.record(program, "crash");

    assertThat(run.outcome().exitStatus()).isEqualTo(128 + 11);
    assertThat(run.err()).isEmpty();
    assertThat(run.analyze().run().threads()).isEqualTo(2);
  }

  @Test
  void unsupportedInstructionsGetACure() {
    RecordOutcome wide = studio.record(program, "avx512").outcome();
    RecordOutcome unknown = studio.record(program, "unknown").outcome();

    assertThat(wide.exitStatus()).isEqualTo(128 + 4);
    assertThat(wide.warnings()).singleElement().asString().contains("AVX-512", "-mno-avx512f");
    assertThat(unknown.warnings()).singleElement().asString().contains("behaviours", "-march=");
  }

  @Test
  void aDaemonIsLeftRunning() {
    Recorded run = studio.record(program, "daemon");
    studio.bench.write("stop", "");

    assertThat(run.outcome().complete()).isFalse();
    assertThat(run.outcome().warnings()).singleElement().asString().contains("outlived");
    RecordingFaultsIT.awaitFile(studio.bench.path("finished"));
  }

  @Test
  void theProgramGetsItsInputArgumentsAndEnvironmentAndTheTraceNoEnvironment() {
    String script =
        """
        ulimit -n "$(ulimit -Hn)"
        echo input | SECRET=hunter2 VALGRIND_OPTS=--nonsense LC_ALL=C "$0" record -o t -- /bin/sh -c \
          'read -r line; printf "%s|" "$line" "$LC_ALL" "$LD_PRELOAD$LD_LIBRARY_PATH" "$@"' \
          sh "é 'x'" "" "$(printf 'a\\351')" > bytes
        od -An -c bytes | tr -d ' \\n'
        """;
    Workbench.Result result =
        studio
            .bench
            .withVariable("LD_LIBRARY_PATH", null)
            .run("sh", "-c", script, Workbench.LAUNCHER)
            .expectSuccess();

    assertThat(result.out()).isEqualTo("input|C||303251'x'||a351|");
    assertThat(studio.bench.run("grep", "-r", "hunter2", "t").status()).isEqualTo(1);
  }

  private static Recorded expectClean(Recorded run) {
    assertThat(run.out()).isEqualTo("done\n");
    assertThat(run.outcome().warnings()).isEmpty();
    assertThat(run.outcome().complete()).isTrue();
    assertThat(run.analyze().raisedAnything()).isFalse();
    return run;
  }
}
