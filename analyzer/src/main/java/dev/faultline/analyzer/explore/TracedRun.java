package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.analysis.Checker;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.analyzer.record.Recording;
import dev.faultline.analyzer.record.RecordingObserver;
import dev.faultline.analyzer.record.launch.CallersEnvironment;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.schedule.Course;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Itinerary;
import dev.faultline.analyzer.record.schedule.Sites;
import dev.faultline.analyzer.record.schedule.Turn;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.store.LiveTrace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A controlled run with its whole trace and its check. Its output is in files until the next one.
 */
final class TracedRun implements AutoCloseable {
  final Trace trace;
  final Fate fate;
  final Course course;
  final Analysis analysis;
  final Duration duration;

  /** The one that had the schedule, if any did. */
  final ProcessTrace process;

  private final Map<Long, Integer> instructions = new HashMap<>();

  TracedRun(
      Examinee target,
      Directions directions,
      Input input,
      Path folder,
      @Nullable Duration limit,
      boolean keepsAll) {
    LiveTrace live =
        new LiveTrace(folder.resolve("trace"), keepsAll, target.command(), (growing, number) -> {});
    trace = live;
    long start = System.nanoTime();
    RecordOutcome outcome =
        Recording.run(
            target.request(folder.resolve("trace"), directions, limit),
            new RecordingObserver(Control.none(), live, false),
            builder -> {
              CallersEnvironment.restore(builder.environment());
              return input.start(
                  builder
                      .redirectOutput(folder.resolve("out").toFile())
                      .redirectError(folder.resolve("err").toFile()));
            });
    duration = Duration.ofNanos(System.nanoTime() - start);
    input.close();
    course = Objects.requireNonNull(outcome.course());
    boolean hasTimedOut =
        outcome.exitStatus() == Ending.TIMED_OUT && limit != null && duration.compareTo(limit) >= 0;
    fate = new Fate(outcome.exitStatus(), course.isDeadlocked(), hasTimedOut, 0);
    try (Checker checker = new Checker(target.check(), Control.none())) {
      analysis = checker.finish(trace).asCheck();
    }
    process =
        multithreaded()
            .filter(each -> directions.program.isEmpty() || nameOf(each).equals(directions.program))
            .findFirst()
            .orElse(trace.processes().get(0));
    List<Instruction> code = process.program().instructions();
    int[] files = process.program().files().stream().mapToInt(Sites::numberOf).toArray();
    for (int id = 0; id < code.size(); id++) {
      int file = code.get(id).file();
      instructions.put(
          file == Instruction.NO_FILE
              ? Sites.of(0, code.get(id).pc())
              : Sites.of(
                  files[file], code.get(id).pc() - process.program().files().get(file).bias()),
          id);
    }
  }

  /** The program that does most among those with threads, unless it has had the schedule. */
  Optional<String> busierProgram() {
    return multithreaded()
        .max(Comparator.comparingLong(each -> each.summary().accesses()))
        .map(TracedRun::nameOf)
        .filter(name -> !name.equals(nameOf(process)));
  }

  /** By site: the instructions that ran. */
  Map<Long, Integer> instructions() {
    return instructions;
  }

  List<Finding> races() {
    return analysis.schemes().get(0).findings();
  }

  /**
   * The instructions of a call stack by their sites, the innermost first. The stubs that calls go
   * through are left out.
   */
  List<Long> sitesOf(AccessSite access) {
    List<Long> sites = new ArrayList<>();
    for (SourceFrame frame : access.stack()) {
      process.program().files().stream()
          .filter(
              file ->
                  file.path().equals(frame.binary())
                      && !frame.inlined()
                      && !frame.function().matches(".*[@.]plt.*"))
          .findFirst()
          .map(file -> Sites.of(Sites.numberOf(file), frame.offset()))
          .filter(instructions::containsKey)
          .ifPresent(sites::add);
    }
    return sites;
  }

  /** The program's own instruction that makes an access, or the call that leads to it; or 0. */
  long ownSiteOf(AccessSite access) {
    return sitesOf(access).stream()
        .filter(site -> at(site).facts().owner() == Owner.PROGRAM)
        .findFirst()
        .orElse(0L);
  }

  Instruction at(long site) {
    return process.program().instructions().get(Objects.requireNonNull(instructions.get(site)));
  }

  Itinerary itinerary(String program, List<Turn> turns) {
    return new Itinerary(
        program, process.program().files().stream().map(Sites::nameOf).toList(), turns);
  }

  @Override
  public void close() {
    trace.close();
  }

  private Stream<ProcessTrace> multithreaded() {
    return trace.processes().stream().filter(each -> each.summary().threads() > 1);
  }

  private static String nameOf(ProcessTrace process) {
    return process.program().files().stream()
        .filter(MappedFile::mainProgram)
        .findFirst()
        .map(Sites::nameOf)
        .orElse("");
  }
}
