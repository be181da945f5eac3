package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.models.Measurements;
import dev.faultline.trace.ProcessTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Both passes over one process. One Java thread at a time calls it.
 *
 * <p>The second pass starts from the beginning, which is too slow for an interrupted check of a
 * long run. So such a run's suspects are also named now and then, while it goes on.
 */
public final class ProcessCheck implements AutoCloseable {
  /** A second pass takes about as long as the first, and this much fits after an interruption. */
  private static final long QUICK_NANOS = TimeUnit.MILLISECONDS.toNanos(700);

  /** Early naming rests this many times as long as it has worked. */
  private static final int REST = 3;

  /** With nobody at the keyboard, early naming waits until the search has cost this much more. */
  private static final int UNWATCHED_PATIENCE = 10;

  /** The blocks after the latest new suspect, in which its other accesses may show. */
  private static final long MARGIN = 1 << 21;

  private static final SchemeOutcome NO_RACES = new SchemeOutcome(List.of(), new Measurements());

  private final SuspectSearch search;
  private final Control control;
  private final int patience;

  private final List<Plan.Evidence> laterReasons = new ArrayList<>();
  private long searchedNanos;
  private long resumedAt;
  private int suspects;
  private long latestSuspectTime;
  private long latestSuspectNanos;

  private int namedSuspects;
  private CompletableFuture<SchemeOutcome> early = CompletableFuture.completedFuture(NO_RACES);
  private volatile long restsUntil = System.nanoTime();
  private volatile boolean isEarlyNeedless;
  private boolean isPartial;

  public ProcessCheck(SuspectSearch search, Control control) {
    this.search = search;
    this.control = control;
    patience = control.progress().isWatched() ? 1 : UNWATCHED_PATIENCE;
  }

  /**
   * Follows the process to a further checkpoint.
   *
   * @param showsProgress whether the program has ended, so that a user now waits for this
   */
  public void advanceTo(ProcessTrace prefix, BooleanSupplier showsProgress) {
    resumedAt = System.nanoTime();
    search.advanceTo(prefix, walk -> observe(walk, showsProgress.getAsBoolean()));
    searchedNanos += System.nanoTime() - resumedAt;
  }

  /** Takes the process as it is in the end, and gives its races. */
  public SchemeOutcome finish(ProcessTrace whole, int jobs, BooleanSupplier showsProgress) {
    advanceTo(whole, showsProgress);
    search.finish();
    if (search.suspectCount() == 0) {
      return NO_RACES;
    }
    noteSuspects(Long.MAX_VALUE - MARGIN);
    isEarlyNeedless = !control.deadline().isInterrupted();
    isPartial = control.deadline().isInterrupted() && searchedNanos > QUICK_NANOS;
    RaceNaming naming =
        search.naming().until(isPartial ? latestSuspectTime + MARGIN : Long.MAX_VALUE, control);
    SchemeOutcome named = naming.run(jobs, () -> false, laterReasons::addAll);
    if (!control.deadline().wasMissed()) {
      return named;
    }
    SchemeOutcome earlier = early.join();
    return earlier.findings().size() > named.findings().size() ? earlier : named;
  }

  /** Whether the second pass left out the end of the run, to be in time. */
  public boolean isPartial() {
    return isPartial;
  }

  /** Why bytes have counted as atomic in either pass. */
  public List<Plan.Evidence> reasons() {
    return Stream.concat(search.reasons().stream(), laterReasons.stream()).distinct().toList();
  }

  public SuspectSearch search() {
    return search;
  }

  @Override
  public void close() {
    isEarlyNeedless = true;
    early.exceptionally(failure -> NO_RACES).join();
    search.close();
  }

  private boolean observe(RecordedWalk walk, boolean showsProgress) {
    if (showsProgress) {
      control.progress().advanced("Checking", walk.chunksBegun(), walk.chunkCount());
    }
    noteSuspects(walk.time());
    if (suspects > namedSuspects
        && latestSuspectNanos > QUICK_NANOS
        && searchedSoFar() / patience >= latestSuspectNanos
        && early.isDone()
        && System.nanoTime() - restsUntil > 0) {
      nameEarly();
    }
    return false;
  }

  private void noteSuspects(long time) {
    if (search.suspectCount() != suspects) {
      suspects = search.suspectCount();
      latestSuspectTime = time;
      latestSuspectNanos = searchedSoFar();
    }
  }

  private long searchedSoFar() {
    return searchedNanos + System.nanoTime() - resumedAt;
  }

  private void nameEarly() {
    namedSuspects = suspects;
    SchemeOutcome before = early.join();
    RaceNaming naming =
        search
            .naming()
            .until(
                latestSuspectTime + MARGIN,
                new Control(Progress.NONE, control.timings(), control.deadline()));
    early =
        CompletableFuture.supplyAsync(
            () -> {
              long start = System.nanoTime();
              SchemeOutcome named = naming.run(1, () -> isEarlyNeedless, reasons -> {});
              restsUntil = System.nanoTime() + REST * (System.nanoTime() - start);
              return named.findings().size() < before.findings().size() ? before : named;
            },
            task -> Daemons.named("early naming").newThread(task).start());
  }
}
