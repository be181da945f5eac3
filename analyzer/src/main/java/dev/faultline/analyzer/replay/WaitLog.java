package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Activity.Cause;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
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

  /**
   * One thread's waits with one cause, by column. Each column elects a site by Boyer and Moore's
   * majority vote, which needs no count for each site.
   */
  private static final class Track {
    final long[] cycles;
    final @Nullable Total[] leaders;
    final long[] leads;

    Track(int columns) {
      cycles = new long[columns];
      leaders = new Total[columns];
      leads = new long[columns];
    }

    void add(int column, long waited, @Nullable Total site, long votes) {
      cycles[column] += waited;
      leads[column] += leaders[column] == site ? votes : -votes;
      if (leads[column] < 0) {
        leaders[column] = site;
        leads[column] = -leads[column];
      }
    }

    void halve() {
      for (int column = 0; column < cycles.length; column++) {
        long waited = cycles[column];
        long lead = leads[column];
        cycles[column] = 0;
        leads[column] = 0;
        add(column / 2, waited, leaders[column], lead);
      }
    }
  }

  private final Map<Cause, LongObjectHashMap<Total>> bySite = new EnumMap<>(Cause.class);
  private final List<Total> totals = new ArrayList<>();
  private final List<Map<Cause, Track>> rows = new ArrayList<>();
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

  /**
   * The timeline, with the waits as the caller has named them, and each site's place among those.
   */
  public Activity activity(List<Activity.Wait> waits, ToIntFunction<Total> indexOf) {
    long cycles = Arrays.stream(ends).max().orElse(0);
    reach(cycles);
    int used = (int) (cycles >>> columnShift) + 1;
    List<Activity.Row> result = new ArrayList<>();
    for (int thread = 0; thread < rows.size(); thread++) {
      Map<Cause, List<Long>> waiting = new EnumMap<>(Cause.class);
      Map<Cause, List<Integer>> waitedAt = new EnumMap<>(Cause.class);
      for (Map.Entry<Cause, Track> entry : rows.get(thread).entrySet()) {
        Track track = entry.getValue();
        List<Integer> places = new ArrayList<>();
        for (int column = 0; column < used; column++) {
          Total site = track.cycles[column] == 0 ? null : track.leaders[column];
          places.add(site == null ? Activity.Row.UNLISTED : indexOf.applyAsInt(site));
        }
        waiting.put(entry.getKey(), Arrays.stream(track.cycles, 0, used).boxed().toList());
        waitedAt.put(entry.getKey(), places);
      }
      result.add(new Activity.Row(thread, starts[thread], ends[thread], waiting, waitedAt));
    }
    long lives = Arrays.stream(ends).sum() - Arrays.stream(starts).sum();
    return new Activity(cycles, 1L << columnShift, result, lives, waits);
  }

  void lived(int thread, long start, long end) {
    starts[thread] = start;
    ends[thread] = end;
  }

  void waited(int thread, Cause cause, long site, long from, long to) {
    Total total = cause == Cause.CORE ? null : total(cause, site);
    if (total != null) {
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
      Track track = rows.get(thread).get(cause);
      if (track == null) {
        track = new Track(columns);
        rows.get(thread).put(cause, track);
      }
      for (long at = from; at < to; ) {
        long column = at >>> columnShift;
        long next = Math.min(to, (column + 1) << columnShift);
        track.add((int) column, next - at, total, next - at);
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
      rows.forEach(thread -> thread.values().forEach(Track::halve));
    }
  }
}
