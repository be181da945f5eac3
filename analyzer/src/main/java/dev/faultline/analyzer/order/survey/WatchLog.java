package dev.faultline.analyzer.order.survey;

import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.trace.codec.ByteSink;
import dev.faultline.trace.codec.ByteSource;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Keeps the watches of a survey, and gives them back in the order that they begin. A long run has
 * more than fit in memory, so they go to a store in sorted runs, which are merged as they are read.
 */
public final class WatchLog implements AtomicEvidence.Listener, AutoCloseable {
  private static final int WATCHES_IN_RUN = 1 << 17;
  private static final int WATCHES_IN_PAGE = 1 << 9;

  /** The rest of a sorted run. Of two watches that begin together, the one found first leads. */
  public static final class Run implements Comparable<Run> {
    private final Iterator<StepStore.Page> pages;
    private ByteSource page = new ByteSource(new byte[0]);
    private Watch first = new Watch(0, 0, false, 0, 0);

    private Run(List<StepStore.Page> pages) {
      this.pages = pages.iterator();
    }

    public long from() {
      return first.from;
    }

    @Override
    public int compareTo(Run other) {
      return compare(first, other.first);
    }

    private boolean advance() {
      if (!page.hasMore() && !pages.hasNext()) {
        return false;
      }
      page = page.hasMore() ? page : new ByteSource(pages.next().load());
      first =
          new Watch(
              page.number(),
              (int) page.number(),
              page.flag(),
              first.from + page.number(),
              page.number());
      first.until = page.number();
      return true;
    }
  }

  private final StepStore store = new StepStore();
  private final List<List<StepStore.Page>> runs = new ArrayList<>();
  private final List<Watch> unsorted = new ArrayList<>();

  public static Watch takeFirst(PriorityQueue<Run> runs) {
    Run run = runs.remove();
    Watch first = run.first;
    if (run.advance()) {
      runs.add(run);
    }
    return first;
  }

  /** Only its end tells all about a watch. */
  @Override
  public void begin(Watch watch) {}

  @Override
  public void end(Watch watch) {
    unsorted.add(watch);
    if (unsorted.size() == WATCHES_IN_RUN) {
      storeRun();
    }
  }

  /** Starts to read them all. */
  public PriorityQueue<Run> read() {
    storeRun();
    PriorityQueue<Run> readers = new PriorityQueue<>();
    for (List<StepStore.Page> pages : runs) {
      Run run = new Run(pages);
      if (run.advance()) {
        readers.add(run);
      }
    }
    return readers;
  }

  @Override
  public void close() {
    store.close();
  }

  private static int compare(Watch one, Watch other) {
    return one.from != other.from
        ? Long.compare(one.from, other.from)
        : Long.compare(one.number, other.number);
  }

  private void storeRun() {
    unsorted.sort(WatchLog::compare);
    List<StepStore.Page> pages = new ArrayList<>();
    ByteSink page = new ByteSink();
    long previous = 0;
    for (int count = 1; count <= unsorted.size(); count++) {
      Watch watch = unsorted.get(count - 1);
      page.number(watch.address);
      page.number(watch.size);
      page.flag(watch.atomic);
      page.number(watch.from - previous);
      page.number(watch.number);
      page.number(watch.until);
      previous = watch.from;
      if (count % WATCHES_IN_PAGE == 0 || count == unsorted.size()) {
        pages.add(store.keep(page.toArray()));
        page.clear();
      }
    }
    runs.add(pages);
    unsorted.clear();
  }
}
