package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Activity.Cause;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the waits of one replay, by site and by time. Time is kept in a fixed number of columns,
 * which grow twice as wide whenever it runs past them.
 */
public final class WaitLog {
  static final int MAX_ROWS = 128;
  private static final int MAX_COLUMNS = 512;
  private static final int MAX_CELLS = 1 << 14;

  /** The waits with one cause and one call stack. */
  public static final class Total {
    public final Cause cause;
    public final long site;
    public long count;
    public long cycles;
    public long longest;

    private Total(Cause cause, long site) {
      this.cause = cause;
      this.site = site;
    }
  }

  private final Map<Cause, LongObjectHashMap<Total>> bySite = new EnumMap<>(Cause.class);
  private final List<Total> totals = new ArrayList<>();
  private final List<Map<Cause, long[]>> rows = new ArrayList<>();
  private final long[] starts;
  private final long[] ends;
  private final int columns;
  private int columnShift;

  // Each thread's latest wait.
  private final @Nullable Total[] latest;
  private final long[] latestStarts;
  private final long[] latestEnds;

  WaitLog(int threads) {
    starts = new long[threads];
    ends = new long[threads];
    latest = new Total[threads];
    latestStarts = new long[threads];
    latestEnds = new long[threads];
    while (rows.size() < Math.min(MAX_ROWS, threads)) {
      rows.add(new EnumMap<>(Cause.class));
    }
    columns = Math.min(MAX_COLUMNS, Integer.highestOneBit(MAX_CELLS / Math.max(1, rows.size())));
  }

  /** In the order of their first waits. Waits for a core have no site, and are left out. */
  public List<Total> totals() {
    return totals;
  }

  /** The timeline, with the waits as the caller has named them. */
  public Activity activity(List<Activity.Wait> waits) {
    long cycles = Arrays.stream(ends).max().orElse(0);
    reach(cycles);
    int used = (int) (cycles >>> columnShift) + 1;
    List<Activity.Row> result = new ArrayList<>();
    for (int thread = 0; thread < rows.size(); thread++) {
      Map<Cause, List<Long>> waiting = new EnumMap<>(Cause.class);
      rows.get(thread)
          .forEach(
              (cause, row) -> waiting.put(cause, Arrays.stream(row, 0, used).boxed().toList()));
      result.add(new Activity.Row(thread, starts[thread], ends[thread], waiting));
    }
    long lives = Arrays.stream(ends).sum() - Arrays.stream(starts).sum();
    return new Activity(cycles, 1L << columnShift, result, lives, waits);
  }

  void lived(int thread, long start, long end) {
    starts[thread] = start;
    ends[thread] = end;
  }

  void waited(int thread, Cause cause, long site, long from, long to) {
    if (cause != Cause.CORE) {
      Total total = total(cause, site);
      // At a barrier, a thread waits for the others one after another.
      if (latest[thread] != total || latestEnds[thread] != from) {
        latest[thread] = total;
        latestStarts[thread] = from;
        total.count++;
      }
      latestEnds[thread] = to;
      total.cycles += to - from;
      total.longest = Math.max(total.longest, to - latestStarts[thread]);
    }
    if (thread < rows.size()) {
      reach(to);
      long[] row = rows.get(thread).get(cause);
      if (row == null) {
        row = new long[columns];
        rows.get(thread).put(cause, row);
      }
      for (long at = from; at < to; ) {
        long column = at >>> columnShift;
        long next = Math.min(to, (column + 1) << columnShift);
        row[(int) column] += next - at;
        at = next;
      }
    }
  }

  private Total total(Cause cause, long site) {
    LongObjectHashMap<Total> sites = bySite.computeIfAbsent(cause, c -> new LongObjectHashMap<>());
    Total total = sites.get(site);
    if (total == null) {
      total = new Total(cause, site);
      sites.put(site, total);
      totals.add(total);
    }
    return total;
  }

  private void reach(long time) {
    for (; time >>> columnShift >= columns; columnShift++) {
      rows.forEach(thread -> thread.values().forEach(WaitLog::halve));
    }
  }

  private static void halve(long[] row) {
    for (int column = 0; column < row.length; column++) {
      row[column] = 2 * column < row.length ? row[2 * column] + row[2 * column + 1] : 0;
    }
  }
}
