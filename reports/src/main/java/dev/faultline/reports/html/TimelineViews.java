package dev.faultline.reports.html;

import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Activity.Cause;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What the page shows of the threads' running and waiting. */
public final class TimelineViews {
  /** A row's height, in the units of its paths. One unit across is a column. */
  public static final int HEIGHT = 20;

  private static final int MAX_TICKS = 8;

  /** One colour of a row: an SVG path, and what it stands for. */
  public record Layer(String style, String path, String title) {}

  /** A mark on the time axis, at a percentage of its length. */
  public record Tick(String at, String label) {}

  private TimelineViews() {}

  public static String name(Cause cause) {
    return switch (cause) {
      case LOCK -> "lock";
      case BARRIER -> "barrier";
      case CONDITION -> "condition variable";
      case SEMAPHORE -> "semaphore";
      case JOIN -> "end of a thread";
      case DATA -> "atomic, flag or channel";
      case ORDER -> "recorded order";
      case CORE -> "free core";
    };
  }

  public static String style(Cause cause) {
    return "wait-" + cause.name().toLowerCase(Locale.ROOT);
  }

  /** Those that occur. */
  public static List<Cause> causes(Activity activity) {
    return Arrays.stream(Cause.values())
        .filter(cause -> activity.rows().stream().anyMatch(row -> row.waiting().containsKey(cause)))
        .toList();
  }

  /** A time in columns. */
  public static String across(Activity activity, long cycles) {
    return Numbers.exact((double) cycles / activity.columnCycles());
  }

  /**
   * The waits of a row, stacked from the top. Each layer is painted over the next one's upper part.
   */
  public static List<Layer> layers(Activity activity, Activity.Row row) {
    List<Layer> layers = new ArrayList<>();
    long[] stacked = new long[(int) (activity.cycles() / activity.columnCycles()) + 1];
    for (Cause cause : Cause.values()) {
      List<Long> columns = row.waiting().getOrDefault(cause, List.of());
      for (int column = 0; column < columns.size(); column++) {
        stacked[column] += columns.get(column);
      }
      if (!columns.isEmpty()) {
        String title = name(cause) + ": " + shareOfLife(row, sum(columns));
        layers.add(0, new Layer(style(cause), outline(activity, row, stacked), title));
      }
    }
    return layers;
  }

  public static String running(Activity.Row row) {
    long waited = row.waiting().values().stream().mapToLong(TimelineViews::sum).sum();
    return shareOfLife(row, row.end() - row.start() - waited);
  }

  public static List<Tick> ticks(Activity activity) {
    long step = 1;
    for (int round = 0; step * MAX_TICKS < activity.cycles(); round++) {
      step = round % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    List<Tick> ticks = new ArrayList<>();
    for (long at = 0; at + step / 2 < activity.cycles(); at += step) {
      ticks.add(new Tick(Numbers.exact(100.0 * at / activity.cycles()), brief(at)));
    }
    return ticks;
  }

  public static Table waits(Activity activity) {
    List<List<Cell>> rows = new ArrayList<>();
    for (Activity.Wait wait : activity.waits()) {
      String place = Places.brief(wait.location());
      rows.add(
          List.of(
              Cell.code(place.isEmpty() ? "unknown place" : place)
                  .detailed(wait.location().function()),
              Cell.text(name(wait.cause()))
                  .detailed(callee(wait))
                  .styled("cause " + style(wait.cause())),
              Cell.number((double) wait.cycles()),
              Cell.number(100.0 * wait.cycles() / activity.threadCycles()),
              Cell.number((double) wait.count()),
              Cell.number((double) wait.longest())));
    }
    return new Table(
        List.of(
            Column.text("Source line"),
            Column.text("Waits for"),
            Column.number("Waiting", "cycles"),
            Column.number("Share", "% of all threads' time"),
            Column.number("Waits", ""),
            Column.number("Longest", "cycles")),
        rows);
  }

  /** The library function that the line called, or else that library. */
  private static String callee(Activity.Wait wait) {
    int at = wait.stack().indexOf(wait.location());
    if (at < 1) {
      return "";
    }
    SourceFrame frame = wait.stack().get(at - 1);
    // After a tail call the library is in a function of its own, which would tell the reader
    // nothing.
    boolean internal = frame.function().isEmpty() || frame.function().startsWith("__");
    return internal ? Words.fileName(frame.binary()) : frame.function();
  }

  private static String outline(Activity activity, Activity.Row row, long[] waited) {
    long width = activity.columnCycles();
    StringBuilder path = new StringBuilder("M" + across(activity, row.start()) + " 0");
    long depth = 0;
    for (long from = row.start(); from < row.end(); ) {
      long to = Math.min(row.end(), (from / width + 1) * width);
      long next = Math.round((double) HEIGHT * waited[(int) (from / width)] / (to - from));
      if (next != depth) {
        path.append('H').append(across(activity, from)).append('V').append(next);
        depth = next;
      }
      from = to;
    }
    return path.append('H').append(across(activity, row.end())).append("V0Z").toString();
  }

  private static String shareOfLife(Activity.Row row, long cycles) {
    return Numbers.readable(100.0 * cycles / Math.max(1, row.end() - row.start())) + "%";
  }

  private static long sum(List<Long> columns) {
    return columns.stream().mapToLong(Long::longValue).sum();
  }

  private static String brief(long cycles) {
    List<String> suffixes = List.of("", "K", "M", "G", "T");
    double value = (double) cycles;
    int suffix = 0;
    for (; value >= 1000 && suffix < suffixes.size() - 1; suffix++) {
      value /= 1000;
    }
    return Numbers.readable(value) + suffixes.get(suffix);
  }
}
