package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.record.launch.ProgramFile;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.launch.RunningProgram;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.analyzer.record.launch.Supervisor;
import dev.faultline.analyzer.record.schedule.ControlFile;
import dev.faultline.analyzer.record.schedule.Course;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Runs the program until the recorder stops it, and gives it to gdb. The two talk through
 * Valgrind's vgdb, over pipes.
 */
public final class Gdb {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Path gdb = tool("gdb", "gdb");
  private final Path relay = tool("vgdb", "valgrind");
  private final List<String> options;

  /** Refuses at once if a tool is missing. */
  public Gdb(List<String> options) {
    this.options = options;
  }

  /** Gives gdb's exit status, or the program's if it has ended without a stop. */
  public int debug(Examinee target, Input input, Directions directions, Consumer<String> say)
      throws IOException {
    ProgramFile.check(target.command().get(0));
    directions.traces = false;
    directions.mostThreads = Integer.MAX_VALUE;
    try (Session session = target.newSession()) {
      ProcessBuilder builder =
          target
              .untraced(session, directions)
              .redirectOutput(ProcessBuilder.Redirect.INHERIT)
              .redirectError(ProcessBuilder.Redirect.INHERIT);
      ControlFile control = session.control(directions);
      Process program = input.start(builder);
      try {
        while (program.isAlive() && control.stoppedPid() == 0) {
          LockSupport.parkNanos(POLL_NANOS);
        }
        Course course = control.read();
        if (directions.itinerary != null) {
          directions.itinerary.strayings(course).forEach(say);
        }
        if (control.stoppedPid() == 0) {
          say.accept(
              directions.stop == null
                  ? "The program ended without a signal, a deadlock or an error status, so there is nothing to stop at."
                  : "The second run did not come to the access, so the program depends on more than its schedule and its input.");
          return program.exitValue();
        }
        say.accept(
            directions.stop != null
                ? "gdb has thread " + directions.stop.thread() + " just before its access."
                : course.isDeadlocked()
                    ? "gdb has the program in its deadlock. 'thread apply all bt' shows each thread."
                    : "gdb has the program where it fails.");
        return run(command(session, control.stoppedPid()));
      } finally {
        program.descendants().forEach(ProcessHandle::destroyForcibly);
        program.destroyForcibly();
      }
    }
  }

  private List<String> command(Session session, long pid) {
    // The threads are not where the kernel has them, so vgdb must not reach them with ptrace.
    String remote =
        "target remote | "
            + Words.shellCommand(
                List.of(
                    relay.toString(),
                    "--vgdb-prefix=" + session.gdbPrefix(),
                    "--pid=" + pid,
                    "--max-invoke-ms=0"));
    List<String> command =
        new ArrayList<>(
            List.of(
                gdb.toString(),
                "--quiet",
                "-iex",
                "set debuginfod enabled off",
                "-iex",
                "set sysroot /",
                "-ex",
                remote));
    command.addAll(options);
    return command;
  }

  /** Under the launcher gdb gets the terminal and its signals, as a recorded program does. */
  private static int run(List<String> command) throws IOException {
    if (!Supervisor.isPresent()) {
      return RunningProgram.of(new ProcessBuilder(command).inheritIO().start()).awaitStatus();
    }
    try (Supervisor supervisor = new Supervisor(null)) {
      return supervisor.startTool(command).awaitStatus();
    }
  }

  private static Path tool(String name, String debianPackage) {
    return ProgramFile.onPath(name)
        .orElseThrow(
            () ->
                new RecordException(
                    RecordException.FAILED,
                    "debugging needs "
                        + name
                        + ", which is not on the PATH; install it with 'sudo apt install "
                        + debianPackage
                        + "', or your system's equivalent"));
  }
}
