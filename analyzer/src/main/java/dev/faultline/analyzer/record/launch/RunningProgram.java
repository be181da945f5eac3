package dev.faultline.analyzer.record.launch;

import dev.faultline.analyzer.concurrent.Daemons;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The process that runs under the recorder, whether Java or the supervisor has started it. */
public final class RunningProgram {
  private final long pid;
  private final CompletableFuture<Integer> status;

  /** {@code end} waits for the process, and gives its exit status or 128 plus its signal. */
  RunningProgram(long pid, Supplier<Integer> end) {
    this.pid = pid;
    status =
        CompletableFuture.supplyAsync(
            end, work -> Daemons.named("faultline-program").newThread(work).start());
  }

  public static RunningProgram of(Process child) {
    return new RunningProgram(child.pid(), () -> child.onExit().join().exitValue());
  }

  public long pid() {
    return pid;
  }

  /** Ends it and its descendants at once. */
  public void kill() {
    ProcessHandle.of(pid)
        .ifPresent(
            own -> {
              List<ProcessHandle> descendants = own.descendants().toList();
              own.destroyForcibly();
              descendants.forEach(ProcessHandle::destroyForcibly);
            });
  }

  public boolean isAlive() {
    return !status.isDone();
  }

  public int awaitStatus() {
    return status.join();
  }
}
