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
import java.util.Map;
import java.util.TreeMap;

/** What the page shows of the threads' running and waiting. */
public final class TimelineViews {
  /** A row's height, in the units of its paths. One unit across is a column. */
  public static final int HEIGHT = 20;

  private static final int MAX_TICKS = 8;

  /**
   * A row's waits at one source line: an SVG path, and what it stands for.
   *
   * @param link to the line; empty if it is not among the listed waits
   */
  public record Layer(String style, String path, String title, String link) {}

  /** Neighbouring columns in which one line's waits are drawn alike. */
  private record Box(int waitIndex, long from, long to, long top, long bottom) {
    boolean continues(Box earlier) {
      return waitIndex == earlier.waitIndex && top == earlier.top && bottom == earlier.bottom;
    }
  }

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

  /** The waits of a row, stacked from the top. */
  public static List<Layer> layers(Activity activity, Activity.Row row) {
    List<Layer> layers = new ArrayList<>();
    long[] stacked = new long[(int) (activity.cycles() / activity.columnCycles()) + 1];
    for (Cause cause : Cause.values()) {
      Map<Integer, StringBuilder> paths = new TreeMap<>();
      for (Box box : boxes(activity, row, cause, stacked)) {
        if (box.bottom > box.top) {
          String left = across(activity, box.from);
          paths
              .computeIfAbsent(box.waitIndex, index -> new StringBuilder())
              .append("M" + left + " " + box.top + "H" + across(activity, box.to))
              .append("V" + box.bottom + "H" + left + "Z");
        }
      }
      paths.forEach((index, path) -> layers.add(layer(activity, cause, index, path.toString())));
    }
    return layers;
  }

  public static String id(int waitIndex) {
    return "wait-" + (waitIndex + 1);
  }

  public static String place(Activity.Wait wait) {
    String place = Places.brief(wait.location());
    return place.isEmpty() ? "unknown place" : place;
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
      rows.add(
          List.of(
              Cell.code(place(wait))
                  .linked("#" + id(rows.size()))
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

  private static Layer layer(Activity activity, Cause cause, int waitIndex, String path) {
    if (waitIndex == Activity.Row.UNLISTED) {
      return new Layer(style(cause), path, name(cause), "");
    }
    String title = name(cause) + ", at " + place(activity.waits().get(waitIndex));
    return new Layer(style(cause), path, title, "#" + id(waitIndex));
  }

  /** Lays one cause's waits beneath the cycles that are already stacked, and adds them to those. */
  private static List<Box> boxes(Activity activity, Activity.Row row, Cause cause, long[] stacked) {
    List<Long> waited = row.waiting().getOrDefault(cause, List.of());
    List<Integer> places = row.waitedAt().getOrDefault(cause, List.of());
    List<Box> boxes = new ArrayList<>();
    for (int column = 0; column < waited.size(); column++) {
      long from = Math.max(row.start(), column * activity.columnCycles());
      long to = Math.min(row.end(), (column + 1) * activity.columnCycles());
      if (from < to) {
        long top = Math.round((double) HEIGHT * stacked[column] / (to - from));
        stacked[column] += waited.get(column);
        long bottom = Math.round((double) HEIGHT * stacked[column] / (to - from));
        Box box = new Box(places.get(column), from, to, top, bottom);
        if (!boxes.isEmpty() && box.continues(boxes.get(boxes.size() - 1))) {
          box = new Box(box.waitIndex, boxes.remove(boxes.size() - 1).from, to, top, bottom);
        }
        boxes.add(box);
      }
    }
    return boxes;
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
