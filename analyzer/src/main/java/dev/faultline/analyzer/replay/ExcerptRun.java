package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.models.Scheme;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.LongSummaryStatistics;

/**
 * Starts one lane's threads in the middle of the run, and lines them up before the counted part.
 */
final class ExcerptRun {
  private final Excerpt excerpt;
  private final Scheduler scheduler;
  private final Warmup warmup;
  private final List<ReplayThread> gathered = new ArrayList<>();
  private boolean gathersToCount;
  private long countedFrom = Long.MAX_VALUE;

  ExcerptRun(Excerpt excerpt, Scheduler scheduler, Warmup warmup) {
    this.excerpt = excerpt;
    this.scheduler = scheduler;
    this.warmup = warmup;
  }

  /** Whether the run goes on after it. */
  boolean endsEarly() {
    return excerpt.end() != null;
  }

  void begin(ReplayThread[] threads, Scheme model) {
    Cut cut = excerpt.leadIn();
    scheduler.allocations().follow(excerpt.whole().allocations(), cut.allocations);
    Prologue prologue = excerpt.past().prologueFor(model);
    for (ReplayThread thread : threads) {
      thread.stackStart = excerpt.whole().thread(thread.id()).stackStart;
      thread.stackEnd = excerpt.whole().thread(thread.id()).stackEnd;
      if (cut.hasEnded(thread.id())) {
        thread.state = State.ENDED;
        thread.marks = Long.MAX_VALUE;
      } else if (cut.placeOf(thread.id()) != null) {
        thread.prologue = prologue.batchesOf(thread.id());
        thread.marks = prologue.firstMarks(thread.id());
        scheduler.start(thread);
      }
    }
  }

  /** The threads have reached the end of the excerpt, but for those that wait. */
  void finish(Collection<ReplayThread> through, Scheme model) {
    LongSummaryStatistics ends =
        through.stream()
            .mapToLong(ReplayThread::clock)
            .filter(clock -> clock >= countedFrom)
            .summaryStatistics();
    if (ends.getCount() > 0) {
      excerpt.past().discountStraggling(model, (double) ends.getMax() - ends.getAverage());
    }
  }

  /**
   * A thread that waits for something beyond the excerpt is through too, and others may need its
   * region to end.
   */
  void giveUpEndlessWaits(ReplayThread[] threads, Collection<ReplayThread> through) {
    for (ReplayThread thread : threads) {
      ReplayThread awaited = thread.awaitedThread;
      if (awaited != null && (awaited.state == State.ENDED || awaited.state == State.UNBORN)) {
        awaited.waiters.remove(thread);
        thread.awaitedThread = null;
        thread.state = State.DRAINED;
        through.add(thread);
      }
    }
  }

  /** Holds the running thread until no other can run. One that a scheme has delayed goes on. */
  void gather(ReplayThread thread, boolean toCount) {
    if (!warmup.isOver()) {
      thread.state = State.GATHERING;
      gathered.add(thread);
      gathersToCount |= toCount;
    }
  }

  /** No thread can run. Lets those that have gathered go on together, and tells whether any had. */
  boolean releasesGathered(Scheme model) {
    if (gathered.isEmpty()) {
      return false;
    }
    long clock = gathered.stream().mapToLong(ReplayThread::clock).max().orElseThrow();
    if (gathersToCount) {
      excerpt.past().fillSharedCache(model);
      warmup.end(model, clock);
      countedFrom = clock;
    }
    for (ReplayThread thread : gathered) {
      thread.waitUntil(clock);
      scheduler.resume(thread);
    }
    gathered.clear();
    return true;
  }
}
