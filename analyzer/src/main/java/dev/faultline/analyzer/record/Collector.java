package dev.faultline.analyzer.record;

import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.RunningProgram;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.analyzer.record.ring.Describer;
import dev.faultline.analyzer.record.ring.Encoders;
import dev.faultline.analyzer.record.ring.Ring;
import dev.faultline.trace.store.TraceStore;
import dev.faultline.trace.store.TraceWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Finds the rings of a program and its descendants, and drains them until they end. */
final class Collector {
  private static final long SEARCH_NANOS = TimeUnit.MILLISECONDS.toNanos(4);
  private static final long CHECKPOINT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long FIRST_SECURED_BYTES = 8 << 20;
  private static final long SHORTEST_NAP_NANOS = TimeUnit.MICROSECONDS.toNanos(250);
  private static final long LONGEST_NAP_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** How long descendants may outlive the program before they are left to run unrecorded. */
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final RecordRequest request;
  private final RunningProgram program;
  private final Progress progress;

  /** A reader that follows the trace sees nothing before a checkpoint. */
  private final long checkpointNanos;

  private final Session session;
  private final TraceWriter trace;
  private final Warnings warnings;
  private final Describer describer;
  private final Encoders encoders = new Encoders();
  private final List<Image> running = new ArrayList<>();

  private int images;
  private long accessesOfEnded;
  private long unseenChildren;
  private boolean reachedWindow;
  private boolean programFinished;
  private final long began = System.nanoTime();
  private boolean hasTimedOut;

  Collector(
      RecordRequest request,
      RecordingObserver observer,
      RunningProgram program,
      Session session,
      TraceWriter trace,
      Warnings warnings) {
    this.request = request;
    this.program = program;
    this.session = session;
    this.trace = trace;
    this.warnings = warnings;
    describer =
        new Describer(request.sources(), request.declaredFunctions(), observer.control().timings());
    progress = observer.control().progress();
    checkpointNanos = observer.live() == null ? CHECKPOINT_NANOS : CHECKPOINT_NANOS / 4;
  }

  /** Returns when the program has ended, or with the reason why recording had to stop sooner. */
  Optional<String> collect() {
    Optional<String> stop;
    try (describer;
        encoders) {
      try {
        stop = drainUntilEnd();
        for (Image image : running) {
          image.checkpoint(false);
        }
      } finally {
        abandonRings();
      }
    } catch (IOException | RuntimeException | InternalError e) {
      stop = Optional.of("the recorder failed (" + e + ")");
    } catch (OutOfMemoryError e) {
      stop = Optional.of("Java ran out of memory; give it more with FAULTLINE_HEAP");
    }
    describer.missingEvidence().forEach(warnings::add);
    return describer.failure().isPresent() ? describer.failure() : stop;
  }

  boolean sawAnyImage() {
    return images > 0;
  }

  /** Whether Valgrind saw the program itself to its end, rather than being killed or failing. */
  boolean programFinished() {
    return programFinished;
  }

  boolean reachedWindow() {
    return reachedWindow;
  }

  private Optional<String> drainUntilEnd() throws IOException {
    long searched = System.nanoTime() - SEARCH_NANOS;
    long checkpointed = System.nanoTime();
    long lastAlive = System.nanoTime();
    long secureAt = FIRST_SECURED_BYTES;
    long nap = SHORTEST_NAP_NANOS;
    while (true) {
      long now = System.nanoTime();
      boolean alive = program.isAlive();
      lastAlive = alive ? now : lastAlive;
      boolean checkpointDue = now - checkpointed >= checkpointNanos;
      if (!alive || checkpointDue || now - searched >= searchNanos()) {
        retireEnded(!alive || checkpointDue);
        openNewRings();
        searched = now;
      }
      boolean busy = false;
      for (Image image : running) {
        busy |= image.drain();
      }
      endWhatIsDue(now);
      boolean doubled = trace.acceptedBytes() >= secureAt;
      if (checkpointDue || doubled) {
        running.forEach(image -> image.checkpoint(false));
        checkpointed = now;
        progress.advanced(
            "Recording",
            accessesOfEnded + running.stream().mapToLong(Image::accesses).sum(),
            Progress.UNKNOWN);
      }
      if (doubled) {
        // Chunks can outrun the checkpoints that wait for new code, and a failed write loses those.
        describer.awaitIdle();
        secureAt = 2 * trace.acceptedBytes();
      }
      Optional<String> stop = reasonToStop();
      if (stop.isPresent() || (!alive && running.isEmpty() && unseenChildren <= 0)) {
        return stop;
      }
      if (now - lastAlive > GRACE_NANOS) {
        warnOfSurvivors();
        return stop;
      }
      nap = busy ? SHORTEST_NAP_NANOS : Math.min(nap + nap / 4, LONGEST_NAP_NANOS);
      if (!busy) {
        LockSupport.parkNanos(nap);
      }
    }
  }

  private void endWhatIsDue(long now) {
    if (!hasTimedOut && now - began >= timeoutNanos() && program.isAlive()) {
      hasTimedOut = true;

      program.kill();
    }
    for (Image image : running) {
      if (hasTimedOut || (image.isDeadlocked && request.ending().atDeadlock())) {
        image.wasEnded = true;
        ProcessHandle.of(image.ring.pid()).ifPresent(ProcessHandle::destroyForcibly);
      }
    }
  }

  private long timeoutNanos() {
    Duration timeout = request.ending().timeout();
    return timeout == null ? Long.MAX_VALUE : timeout.toNanos();
  }

  /** Waits for the program's end. The time limit also holds for one that runs on unrecorded. */
  int awaitStatus() {
    while (program.isAlive() && timeoutNanos() < Long.MAX_VALUE) {
      endWhatIsDue(System.nanoTime());
      LockSupport.parkNanos(LONGEST_NAP_NANOS);
    }
    return program.awaitStatus();
  }

  boolean hasTimedOut() {
    return hasTimedOut;
  }

  /** A listing of the folder is dear, and most programs stay one process. */
  private long searchNanos() {
    return images == 1 ? 4 * SEARCH_NANOS : SEARCH_NANOS;
  }

  private Optional<String> reasonToStop() {
    if (trace.acceptedBytes() >= request.maxBytes()) {
      return Optional.of(
          "the trace reached its size limit; raise --max-size, or narrow it with --roi or --limit");
    }
    if (trace.isDiskNearlyFull()) {
      return Optional.of("the disk is nearly full; free some space, or record to another disk");
    }
    return trace.failure().or(describer::failure);
  }

  private void openNewRings() throws IOException {
    for (Path path : session.newRings()) {
      Ring ring = new Ring(path);
      for (Image image : List.copyOf(running)) {
        if (image.ring.pid() == ring.pid()) {
          retire(image);
        }
      }
      boolean filters = request.window().needsFilter();
      running.add(new Image(ring, trace, encoders, describer, warnings, filters));
      unseenChildren -= ring.isForked() ? 1 : 0;
      programFinished &= ring.pid() != program.pid();
      images++;
    }
  }

  private void retireEnded(boolean lookForDeaths) throws IOException {
    for (Image image : List.copyOf(running)) {
      if (image.ring.isFinished()
          || (lookForDeaths && ProcessHandle.of(image.ring.pid()).isEmpty())) {
        retire(image);
      }
    }
  }

  private void retire(Image image) throws IOException {
    while (image.drain()) {
      if (reasonToStop().isPresent()) {
        return;
      }
    }
    boolean complete = image.ring.isFinished() || image.ring.isExecuting() || image.wasEnded;
    image.checkpoint(complete);
    if (image.ring.pid() == program.pid()) {
      programFinished = complete;
    }
    if (!complete) {
      warnings.add(image.program() + " ended abruptly, so its last moments are not in the trace.");
    }
    if (image.isDeadlocked) {
      warnings.add(
          TraceStore.DEADLOCK_CAVEAT
              + image.program()
              + (request.ending().atDeadlock() ? ", and ended that process." : "."));
    }
    reachedWindow |= image.reachedWindow();
    unseenChildren += image.ring.children();
    accessesOfEnded += image.accesses();
    running.remove(image);
    image.ring.release();
  }

  private void warnOfSurvivors() {
    for (Image image : running) {
      reachedWindow |= image.reachedWindow();
      warnings.add(
          image.program()
              + " outlived the command, and the rest of its run is not recorded. To record a"
              + " server, keep it in the foreground.");
    }
    if (running.isEmpty()) {
      warnings.add("A child process is not in the trace: it had changed its user or its root.");
    }
  }

  private void abandonRings() throws IOException {
    session.refuseNewRings();
    for (Image image : running) {
      image.ring.abandon();
    }
  }
}
