package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.replay.ReplayThread.State;
import dev.faultline.models.Scheme;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Starts one lane's threads in the middle of the run, and lines them up before the counted part.
 */
final class ExcerptRun {
  private final Excerpt excerpt;
  private final Scheduler scheduler;
  private final Cores cores;
  private final Warmup warmup;
  private final List<ReplayThread> gathered = new ArrayList<>();
  private int gatherings;
  private boolean gathersToCount;
  private long countedFrom = Long.MAX_VALUE;

  ExcerptRun(Excerpt excerpt, Scheduler scheduler, Cores cores, Warmup warmup) {
    this.cores = cores;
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
        cores.assign(thread, cut.coreOf(thread.id()));
        scheduler.startOnItsCore(thread);
      }
    }
  }

  /**
   * Offers the model some accesses of the thread's window. Only these switch contexts, for a thread
   * may get its core just to gather, or to find that its part of the excerpt is over.
   */
  int access(ReplayThread thread, Scheme model, int from, int to) {
    if (cores.areShared()) {
      cores.switchTo(thread, model);
    }
    if (!thread.batch.leavesCaches) {
      return model.access(thread, thread.window, from, to);
    }
    long[] addresses = thread.window.address;
    int end = from + 1;
    while (end < to && (addresses[end] ^ addresses[from]) >>> Skim.LINE_SHIFT == 0) {
      end++;
    }
    int reached = model.access(thread, thread.window, from, end);
    if (reached == end) {
      excerpt.past().evict(model, thread.core, addresses[from]);
    }
    return reached;
  }

  /** The threads have reached the end of the excerpt, but for those that wait. */
  void finish(Collection<ReplayThread> through, Scheme model) {
    Map<Integer, Long> byCore =
        through.stream()
            .filter(thread -> thread.clock() >= countedFrom)
            .collect(Collectors.toMap(ReplayThread::core, ReplayThread::clock, Math::max));
    LongSummaryStatistics ends = byCore.values().stream().mapToLong(end -> end).summaryStatistics();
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
    if (++gatherings == Prologue.GATHERINGS) {
      for (int thread : excerpt.leadIn().liveThreads()) {
        excerpt.past().restoreLineStates(model, scheduler.thread(thread));
      }
    }
    if (gathersToCount) {
      excerpt.past().fillSharedCache(model);
      warmup.end(model, clock);
      countedFrom = clock;
    }
    Cut cut = gathersToCount ? excerpt.start() : excerpt.leadIn();
    for (ReplayThread thread : gathered) {
      thread.waitUntil(clock);
      scheduler.resume(thread);
      long quantumLeft = Objects.requireNonNull(cut.placeOf(thread.id())).quantumLeft();
      if (quantumLeft >= 0) {
        cores.reclaim(thread, quantumLeft);
      }
    }
    gathered.clear();
    return true;
  }
}
