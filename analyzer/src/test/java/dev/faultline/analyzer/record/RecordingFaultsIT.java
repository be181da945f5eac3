package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.record.launch.Installation;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.models.result.Analysis;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.store.TraceStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Recordings that are refused, interrupted or cut off. */
class RecordingFaultsIT {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Studio studio;
  private Workbench bench;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    studio = new Studio(folder);
    bench = studio.bench;
  }

  @ParameterizedTest
  @CsvSource({"TERM, 143", "INT, 130"})
  void aSignalStopsTheProgramAndCompletesTheTrace(String signal, int status) {
    try (Workbench.Running recorder = startWorker()) {
      bench.run("sh", "-c", "kill -s " + signal + " " + recorder.process().pid()).expectSuccess();

      recorder.await().expectStatus(status);
    }
    assertThat(analyze().run().complete()).isTrue();
  }

  @Test
  void killingTheRecorderLeavesAPrefixAndLetsTheProgramFinish() {
    try (Workbench.Running recorder = startWorker()) {
      ProcessHandle program = programOf(recorder);
      try {
        recorder.process().destroyForcibly();
        bench.write("stop", "");
        awaitFile(bench.path("finished"));
      } finally {
        program.destroyForcibly();
      }
    }
    expectIncomplete("stopped before the program did");
  }

  @Test
  void aLaterRunClearsWhatAKilledOneLeftAndSparesALiveOne() throws IOException {
    Path temporary = Files.createDirectory(bench.path("tmp"));
    Path bystander = bench.write("tmp/faultline-1/notes", "not ours");
    Workbench caller = bench.withVariable("TMPDIR", temporary.toString());
    List<Path> left;
    try (Workbench.Running doomed =
        caller.start(Workbench.LAUNCHER, "run", "sh", "-c", ": >started; exec sleep 600")) {
      awaitFile(bench.path("started"));
      List<ProcessHandle> family = doomed.process().descendants().toList();
      try {
        left = scratchFoldersOf(family);
        caller.faultline("check", "true").expectSuccess();
        assertThat(left).hasSize(2).allMatch(Files::exists);
      } finally {
        doomed.process().destroyForcibly();
        family.forEach(ProcessHandle::destroyForcibly);
      }
      await(() -> scratchFoldersOf(family).isEmpty());
    }
    caller.faultline("check", "true").expectSuccess();

    assertThat(left).noneMatch(Files::exists);
    assertThat(bystander).exists();
  }

  private List<Path> scratchFoldersOf(List<ProcessHandle> processes) {
    List<String> folders =
        processes.stream().map(process -> "/proc/" + process.pid() + "/task").toList();
    return bench
        .run("find", folders, "-lname", "*/in-use", "-printf", "%l\\n")
        .out()
        .lines()
        .distinct()
        .map(lock -> Path.of(lock).getParent())
        .toList();
  }

  @Test
  void killingTheProgramLeavesAPrefix() {
    try (Workbench.Running recorder = startWorker()) {
      programOf(recorder).destroyForcibly();

      recorder.await().expectStatus(137);
    }
    expectIncomplete("ended abruptly");
  }

  @Test
  void theSizeLimitCutsTheTraceAndNotTheProgram() {
    studio.maxBytes = 2 << 20;
    Recorded run = studio.record(studio.build("behaviours.c"), "scatter", 20_000_000);

    assertThat(run.out()).isEqualTo("done\n");
    assertThat(run.outcome().exitStatus()).isZero();
    assertThat(run.outcome().storedBytes()).isBetween(2L << 20, 3L << 20);
    expectIncomplete("size limit");
  }

  /** A limit on the size of files stands in for the disk, which a test cannot fill. */
  @Test
  void aFailedWriteCutsTheTraceAndNotTheProgram() {
    studio.build("behaviours.c");
    String limited =
        "ulimit -f 80000; exec \"$0\" record -o \"$1\" -- ./behaviours scatter 20000000";
    Workbench.Result result = bench.run("sh", "-c", limited, Workbench.LAUNCHER, studio.trace());

    assertThat(result.expectSuccess().out()).isEqualTo("done\n");
    assertThat(result.err()).contains("Recording stopped early").doesNotContain("\tat ");
    expectIncomplete("incomplete");
  }

  @Test
  void onlyATraceIsEverReplacedAndOnlyByForce() {
    bench.write("the trace/thesis.tex", "precious");
    expectRefusal(125, "not a Faultline trace", "true");
    assertThat(bench.read("the trace/thesis.tex")).isEqualTo("precious");

    assertThat(bench.path("the trace/thesis.tex").toFile().delete()).isTrue();
    studio.record("true");
    expectRefusal(127, "command not found", "no-such-program");
    studio.force = false;
    expectRefusal(125, "--force", "false");
    assertThat(analyze().run().command()).containsExactly("true");

    studio.force = true;
    assertThat(studio.record("false").outcome().exitStatus()).isEqualTo(1);
  }

  @Test
  void programsThatCannotRunGetACure() throws IOException {
    byte[] elf = Files.readAllBytes(Path.of("/bin/true"));
    expectRefusal(127, "no such file", bench.path("missing"));
    expectRefusal(126, "chmod +x", bench.write("plain", "#!/bin/sh\n"));
    expectRefusal(126, "is a folder", bench.path("."));
    expectRefusal(126, "line ends", executable("#!/bin/sh\r\n".getBytes()));
    expectRefusal(126, "interpreter /no/shell", executable("#!/no/shell\n".getBytes()));
    expectRefusal(126, "not a Linux program", executable("MZ\0\0".getBytes()));
    elf[4] = 1;
    elf[18] = 3;
    expectRefusal(126, "32-bit", executable(elf));
    elf[4] = 2;
    elf[18] = (byte) 183;
    expectRefusal(126, "another processor", executable(elf));
    assertThat(studio.trace()).doesNotExist();
  }

  @Test
  void aMissingRecorderGetsACure() {
    assertThatThrownBy(() -> Installation.find(bench.path(".")))
        .hasMessageContainingAll("recorder is missing", "make");
  }

  static void awaitFile(Path file) {
    await(() -> Files.exists(file));
  }

  private static void await(BooleanSupplier condition) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
  }

  /** Returns once the trace, which is still being written, can be read. */
  private Workbench.Running startWorker() {
    Path program = studio.build("behaviours.c");
    // A shell starts its background jobs with SIGINT ignored, and this test may run in one.
    Workbench.Running recorder =
        bench.start(
            "env",
            "--default-signal=INT",
            Workbench.LAUNCHER,
            "record",
            "-o",
            studio.trace(),
            "--",
            program,
            "work");
    awaitFile(bench.path("started"));
    await(
        () -> {
          try (Trace trace = TraceStore.open(studio.trace())) {
            return trace.processes().get(0).summary().accesses() > 0;
          } catch (TraceException notYet) {
            return false;
          }
        });
    return recorder;
  }

  private static ProcessHandle programOf(Workbench.Running recorder) {
    return recorder
        .process()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("faultline-amd64-linux"))
        .findFirst()
        .orElseThrow();
  }

  private Analysis analyze() {
    assertThat(TraceStore.verify(studio.trace()).problems()).isEmpty();
    try (Trace trace = TraceStore.open(studio.trace())) {
      return Replays.of(trace).analyze("hb");
    }
  }

  private void expectIncomplete(String caveat) {
    Analysis analysis = analyze();
    assertThat(analysis.run().complete()).isFalse();
    assertThat(analysis.run().accesses()).isPositive();
    assertThat(analysis.caveats()).anyMatch(sentence -> sentence.contains(caveat));
  }

  private Path executable(byte[] contents) throws IOException {
    Path file = Files.write(bench.path("program"), contents);
    assertThat(file.toFile().setExecutable(true)).isTrue();
    return file;
  }

  private void expectRefusal(int status, String words, Object program) {
    assertThatThrownBy(() -> studio.record(program))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            RecordException.class, refusal -> assertThat(refusal.exitStatus()).isEqualTo(status));
  }
}
