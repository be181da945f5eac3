package dev.faultline.analyzer.record;

import dev.faultline.analyzer.record.hooks.HookTable;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.launch.Installation;
import dev.faultline.analyzer.record.launch.ProgramFile;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.RunningProgram;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.analyzer.record.launch.Supervisor;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.analyzer.record.launch.ValgrindCommand;
import dev.faultline.analyzer.record.schedule.ControlFile;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Itinerary;
import dev.faultline.analyzer.record.window.Window;
import dev.faultline.analyzer.rules.DeclaredFunction;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.codec.ChunkEncoder;
import dev.faultline.trace.store.TraceStore;
import dev.faultline.trace.store.TraceWriter;
import dev.faultline.trace.x86.Disassembler;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a program under the recorder, and writes its trace while it runs. */
public final class Recording {
  private static final int KILLED = 128 + 9;

  /** Those by which a user or a time limit ends a program that hangs, by exit status. */
  private static final Map<Integer, String> OUTSIDE_SIGNALS =
      Map.of(128 + 2, "SIGINT", 128 + 3, "SIGQUIT", 128 + 14, "SIGALRM", 128 + 15, "SIGTERM");

  private static final int LOG_LINES_SHOWN = 4;

  private final RecordRequest request;
  private final RecordingObserver observer;
  private final Session session;
  private final RunningProgram program;
  private final @Nullable ControlFile control;
  private final Warnings warnings = new Warnings();

  private Recording(
      RecordRequest request,
      RecordingObserver observer,
      Session session,
      RunningProgram program,
      @Nullable ControlFile control) {
    this.control = control;
    this.request = request;
    this.observer = observer;
    this.session = session;
    this.program = program;
  }

  /**
   * Returns when the program has ended. Under the launcher it has the caller's descriptors, signals
   * and environment, and otherwise it is an ordinary child of Java.
   *
   * @throws RecordException if the program could not be started, or nothing could be recorded
   */
  public static RecordOutcome run(RecordRequest request, RecordingObserver observer) {
    if (!Supervisor.isPresent()) {
      return run(request, observer, builder -> builder.inheritIO().start());
    }
    try (Supervisor supervisor =
        new Supervisor(
            observer.takesInterrupts() ? observer.control().deadline()::interrupt : null)) {
      return runWith(request, observer, supervisor::start);
    } catch (IOException e) {
      throw cannotStart(e);
    }
  }

  /** The same, as a child of Java that the caller starts. */
  public static RecordOutcome run(
      RecordRequest request, RecordingObserver observer, ChildStarter child) {
    return runWith(
        request,
        observer,
        command -> RunningProgram.of(child.start(new ProcessBuilder(command.words()))));
  }

  /** Gives a process its streams, and starts it. */
  @FunctionalInterface
  public interface ChildStarter {
    Process start(ProcessBuilder builder) throws IOException;
  }

  /** Does some of the work that every recording starts with. A failure shows again later. */
  public static void preload() {
    try {
      new ChunkEncoder().close();
      Disassembler.text(0, "90");
    } catch (LinkageError | RuntimeException reportedByTheRecording) {
      return;
    }
  }

  private interface Starter {
    RunningProgram start(ValgrindCommand command) throws IOException;
  }

  private static RecordOutcome runWith(
      RecordRequest request, RecordingObserver observer, Starter starter) {
    ProgramFile.check(request.command().get(0));
    Installation installation = Installation.find();
    boolean isOnlyChecked = observer.live() != null && !observer.live().isKept;
    try (Session session = new Session(HookTable.of(request, isOnlyChecked))) {
      TraceStore.prepare(request.trace(), request.force());
      Directions directions = request.directions();
      ControlFile control = directions == null ? null : session.control(directions);
      RunningProgram program = starter.start(new ValgrindCommand(installation, session, request));
      return observer
          .control()
          .timings()
          .of("record", new Recording(request, observer, session, program, control)::record);
    } catch (IOException e) {
      throw cannotStart(e);
    } catch (TraceException e) {
      throw new RecordException(String.valueOf(e.getMessage()), e);
    }
  }

  private static RecordException cannotStart(IOException cause) {
    return new RecordException("cannot start the recorder: " + TraceStore.reason(cause), cause);
  }

  private RecordOutcome record() {
    List<String> declared =
        request.declaredFunctions().stream().map(DeclaredFunction::key).toList();
    TraceWriter trace =
        new TraceWriter(request.trace(), request.command(), declared, observer.live());
    Collector collector = new Collector(request, observer, program, session, trace, warnings);
    Optional<String> stop;
    try (trace) {
      stop = collector.collect();
      addCaveats(collector, stop);
      warnings.sentences().forEach(trace::addCaveat);
      if (stop.isEmpty()) {
        trace.addEnd();
      }
    }
    if (stop.isEmpty() && trace.failure().isPresent()) {
      stop = trace.failure();
      warnOfStop(stop.get());
    }
    int status = collector.awaitStatus();
    if (stop.isEmpty() && !collector.sawAnyImage()) {
      TraceStore.delete(request.trace());
      throw collector.hasTimedOut()
          ? new RecordException(
              Ending.TIMED_OUT, "the time was up before the program had started; raise --timeout")
          : neverStarted(status);
    }
    if (stop.isEmpty() && !collector.programFinished() && status != KILLED) {
      throw valgrindFailed();
    }
    return outcome(collector.hasTimedOut() ? Ending.TIMED_OUT : status, stop);
  }

  private void addCaveats(Collector collector, Optional<String> stop) {
    stop.ifPresent(this::warnOfStop);
    warnings.fromLog(session.log());
    Itinerary followed = request.directions() == null ? null : request.directions().itinerary;
    if (control != null && followed != null) {
      followed.strayings(control.read()).forEach(warnings::add);
    }
    if (collector.hasTimedOut()) {
      warnings.add(TraceStore.STOPPED_CAVEAT + "--timeout.");
    } else if (!program.isAlive() && OUTSIDE_SIGNALS.containsKey(program.awaitStatus())) {
      warnings.add(TraceStore.STOPPED_CAVEAT + OUTSIDE_SIGNALS.get(program.awaitStatus()) + ".");
    }
    if (request.order() == ThreadOrder.COARSE) {
      warnings.add(TraceStore.COARSE_ORDER_CAVEAT);
    }
    Window window = request.window();
    if (collector.reachedWindow() && !window.equals(Window.WHOLE_RUN)) {
      warnings.reached(window, session.log());
    } else if (!collector.reachedWindow() && window.needsFilter() && stop.isEmpty()) {
      warnings.missed(window);
    }
  }

  private void warnOfStop(String reason) {
    warnings.add("Recording stopped early, and the program ran on: " + reason + ".");
  }

  private RecordOutcome outcome(int status, Optional<String> stop) {
    try (Trace stored = observer.live() == null ? TraceStore.open(request.trace()) : null) {
      Trace trace = Objects.requireNonNullElse(observer.live(), stored);
      List<ProcessTrace.Summary> images =
          trace.processes().stream().map(ProcessTrace::summary).toList();
      return new RecordOutcome(
          status,
          images.size(),
          images.stream().mapToInt(ProcessTrace.Summary::threads).sum(),
          images.stream().mapToLong(ProcessTrace.Summary::instructions).sum(),
          images.stream().mapToLong(ProcessTrace.Summary::accesses).sum(),
          trace.storedBytes(),
          images.stream().allMatch(ProcessTrace.Summary::complete),
          warnings.sentences(),
          control == null ? null : control.read());
    } catch (TraceException e) {
      throw new RecordException(
          "the program ended with status %d, but nothing was recorded: %s"
              .formatted(status, stop.orElse(e.getMessage())),
          e);
    }
  }

  private RecordException neverStarted(int status) {
    boolean asShell =
        status == RecordException.CANNOT_EXECUTE || status == RecordException.NOT_FOUND;
    return new RecordException(
        asShell ? status : RecordException.FAILED,
        "Valgrind could not start " + request.command().get(0) + logExcerpt());
  }

  private RecordException valgrindFailed() {
    boolean crowded = session.log().stream().anyMatch(line -> line.contains("--max-threads"));
    String reason =
        crowded
            ? "the program had over %d live threads, which is the recorder's limit; run it with fewer"
                .formatted(ValgrindCommand.MAX_LIVE_THREADS)
            : "Valgrind failed while it ran the program" + logExcerpt();
    return new RecordException(
        RecordException.FAILED,
        observer.live() == null
            ? reason + " (" + request.trace() + " holds the run up to there)"
            : reason);
  }

  private String logExcerpt() {
    List<String> lines = session.log().stream().limit(LOG_LINES_SHOWN).toList();
    return lines.isEmpty() ? "" : ": " + String.join(" ", lines);
  }
}
