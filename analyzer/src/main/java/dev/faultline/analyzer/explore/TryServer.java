package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.analyzer.record.schedule.ControlFile;
import dev.faultline.analyzer.record.schedule.Course;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Turn;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * A recorder that has loaded the program, and forks a try for each request. One Java thread, which
 * must outlive it, does all its work.
 */
final class TryServer implements AutoCloseable {
  /** A try's result. */
  record Try(Fate fate, Course course) {
    List<Turn> turns() {
      return fate.hasTimedOut() ? course.turnsUntilAllSpin() : course.turns();
    }
  }

  private final ExecutorService worker = Executors.newSingleThreadExecutor(Daemons.named("tries"));
  private final Session session;
  private final ControlFile control;
  private final CompletableFuture<Process> process;
  private final boolean comparesOutput;

  TryServer(Examinee target, Directions first, Input input, boolean comparesOutput)
      throws IOException {
    this.comparesOutput = comparesOutput;
    session = target.newSession();
    ProcessBuilder builder =
        target.untraced(session, first).redirectError(ProcessBuilder.Redirect.DISCARD);
    control = session.control(first);
    control.askForServer();
    Files.createSymbolicLink(stream("in"), input.file());
    process =
        CompletableFuture.supplyAsync(
            () -> {
              try {
                return builder.start();
              } catch (IOException failure) {
                throw new UncheckedIOException(failure);
              }
            },
            worker);
  }

  <T> CompletableFuture<T> submit(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, worker);
  }

  /** The latest try's "out" or "err". */
  Path stream(String name) {
    return Path.of(control.path + "." + name);
  }

  Try run(Directions directions, Duration limit) {
    Process server = TaskFailures.join(process);
    control.write(directions);
    CompletableFuture<Boolean> late =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, limit.toMillis(), TimeUnit.MILLISECONDS);
    CompletableFuture<Boolean> killed =
        late.thenApply(
            isLate ->
                isLate
                    && ProcessHandle.of(control.pid() == 0 ? server.pid() : control.pid())
                        .map(ProcessHandle::destroyForcibly)
                        .orElse(false));
    byte[] reply;
    try {
      server.getOutputStream().write(0);
      server.getOutputStream().flush();
      reply = server.getInputStream().readNBytes(Integer.BYTES);
    } catch (IOException gone) {
      reply = new byte[0];
    }
    late.complete(false);
    if (reply.length < Integer.BYTES) {
      throw new RecordException(
          RecordException.FAILED,
          "the recorder could not start a try; if memory or processes ran out, lower --jobs. "
              + String.join(" ", session.log()));
    }
    Course course = control.read();
    Optional<String> panic =
        session.log().stream()
            .filter(line -> line.matches("(valgrind|Faultline|vex): .*"))
            .findFirst();
    if (panic.isPresent()) {
      throw new RecordException(
          RecordException.FAILED, "Valgrind failed during a try: " + panic.get());
    }
    int status = Fate.ofWaitStatus(ByteBuffer.wrap(reply).order(ByteOrder.LITTLE_ENDIAN).getInt());
    return new Try(
        new Fate(
            status,
            course.isDeadlocked(),
            killed.join(),
            comparesOutput ? Fate.checksumOf(stream("out")) : 0),
        course);
  }

  @Override
  public void close() {
    process.thenAccept(Process::destroyForcibly).exceptionally(failure -> null).join();
    worker.shutdown();
    session.close();
  }
}
