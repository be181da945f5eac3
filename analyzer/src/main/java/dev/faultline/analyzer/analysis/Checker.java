package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.bugs.ProcessBugs;
import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.detect.ProcessCheck;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.LiveTrace;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a trace's races with no replay, and begins while its program runs. */
public final class Checker implements AutoCloseable {
  private record Checked(
      SchemeOutcome outcome,
      Bugs bugs,
      List<Analysis.AtomicLocation> atomics,
      List<String> caveats,
      boolean isPartial) {}

  /** One process. Its tasks run one after another. */
  private final class Tasks {
    CompletableFuture<?> latest = CompletableFuture.completedFuture(null);
    final AtomicBoolean isAdvanceDue = new AtomicBoolean();

    /** Whether it was followed to its end, after which it may have been released. */
    boolean hasEnded;

    @Nullable ProcessCheck check;
    @Nullable CompletableFuture<Checked> result;

    void advance(Supplier<ProcessTrace> prefix) {
      if (!isAdvanceDue.getAndSet(true)) {
        latest =
            latest.thenRunAsync(
                () -> {
                  isAdvanceDue.set(false);
                  ProcessTrace process = prefix.get();
                  begun(process).advanceTo(process, () -> hasProgramEnded);
                },
                pool);
      }
    }

    void finish(ProcessTrace whole) {
      if (result == null) {
        result = latest.thenApplyAsync(done -> conclude(whole), pool);
        latest = result;
      }
    }

    void abandon() {
      if (check != null) {
        check.close();
        check = null;
      }
    }

    private ProcessCheck begun(ProcessTrace process) {
      if (check == null) {
        // While the program runs, it and its recording take a core each.
        IntSupplier cores = () -> Math.max(1, request.jobs() - (hasProgramEnded ? 0 : 2));
        check =
            new ProcessCheck(
                new SuspectSearch(
                    process,
                    type,
                    results::isDeclaredAtomic,
                    SuspectSearch.Purpose.WALK,
                    cores,
                    control),
                control);
      }
      return check;
    }

    private Checked conclude(ProcessTrace whole) {
      try (ProcessCheck own = begun(whole)) {
        check = null;
        SchemeOutcome outcome = own.finish(whole, request.jobs(), () -> hasProgramEnded);
        SuspectSearch search = own.search();
        ProcessBugs bugs = search.bugs();
        outcome = bugs.explain(outcome);
        return new Checked(
            outcome,
            bugs.with(outcome.findings()),
            Results.located(own.reasons(), new SourceNames(search.table())),
            Stream.concat(Stream.ofNullable(search.units().caveat()), bugs.caveats().stream())
                .toList(),
            own.isPartial());
      }
    }
  }

  private final AnalysisRequest request;
  private final RaceDetectorType type;
  private final Control control;
  private final Results results;
  private final ExecutorService pool;
  private final IdentityHashMap<ProcessTrace, Tasks> tasks = new IdentityHashMap<>();

  /** The number of the most important process among those that have ended. */
  private int leader = -1;

  private volatile boolean hasProgramEnded;

  /** The request names one scheme, which is a {@link RaceDetectorType}. */
  public Checker(AnalysisRequest request, Control control) {
    this.request = request;
    this.control = control;
    type = (RaceDetectorType) request.schemes().get(0);
    results = new Results(request);
    pool = Executors.newFixedThreadPool(request.jobs(), Daemons.named("check"));
  }

  /** A process of a trace that is being written has reached a checkpoint. */
  public synchronized void follow(LiveTrace trace, int number) {
    ProcessTrace process = trace.process(number);
    // The first is mostly the program itself, whose start need not wait for its second thread.
    if (number == 0 || Processes.isMultithreaded(process)) {
      tasksOf(process).advance(() -> trace.prefix(number));
    }
    if (process.summary().complete()) {
      tasksOf(process).hasEnded = true;
      if (Processes.isMultithreaded(process) || Processes.endsInDeadlock(process)) {
        tasksOf(process).finish(process);
      }
      releaseLesser(trace, number);
    }
  }

  /** Takes the whole trace, whether or not it was followed. */
  public synchronized Analysis finish(Trace trace) {
    hasProgramEnded = true;
    Processes processes =
        Processes.select(
            trace,
            OptionalInt.empty(),
            process ->
                tasksOf(process).hasEnded
                    ? tasksOf(process).result != null
                    : Processes.endsInDeadlock(process));
    processes.analysed().forEach(process -> tasksOf(process).finish(process));
    results.addCaveatsOn(trace, processes);
    results.caveats.remove(processes.choiceOfMetrics());
    results.parallelism = 0;
    boolean isPartial = false;
    for (ProcessTrace process : processes.analysed()) {
      Checked checked = TaskFailures.join(Objects.requireNonNull(tasksOf(process).result));
      results
          .tallies
          .values()
          .iterator()
          .next()
          .add(0, processes.placed(process, checked.outcome()), process == processes.principal());
      results.addAtomics(checked.atomics());
      results.caveats.addAll(checked.caveats());
      results.bugs.add(processes.placed(process, checked.bugs(), trace));
      isPartial |= checked.isPartial();
    }

    if (isPartial || control.deadline().wasMissed()) {
      results.caveats.add(
          "The check was interrupted, so these are the findings so far. Other races may be missing, and the counts are too low.");
    }
    return results.finish(trace, processes);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  private Tasks tasksOf(ProcessTrace process) {
    return tasks.computeIfAbsent(process, unused -> new Tasks());
  }

  /** A script may start thousands of processes, and only the principal one is needed in the end. */
  private void releaseLesser(LiveTrace trace, int ended) {
    int order =
        leader < 0
            ? 1
            : Processes.BY_IMPORTANCE.compare(trace.process(ended), trace.process(leader));
    boolean leads = order > 0 || (order == 0 && ended < leader);
    int lesser = leads ? leader : ended;
    leader = leads ? ended : leader;
    if (lesser >= 0) {
      Tasks own = tasksOf(trace.process(lesser));
      own.latest =
          own.latest.thenRun(
              () -> {
                own.abandon();
                trace.release(lesser);
              });
    }
  }
}
