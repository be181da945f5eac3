package dev.faultline.reports.html;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SharedLine;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** What the page shows of shared cache lines. */
public final class SharingViews {
  public static final int TOP_CASES = 50;
  public static final int TOP_THREADS = 16;
  public static final int TOP_PAIRS = 8;
  public static final int TOP_TRUE_LINES = 25;

  /** Bytes in a row of the byte map: what a thread did to them, or the variable that they hold. */
  public record Span(int start, int length, String label) {}

  private SharingViews() {}

  /** Writers first, in case not all threads are shown; then by thread. */
  public static List<SharedLine.Use> threads(SharedLine line) {
    return line.uses().stream()
        .sorted(Comparator.comparing(use -> use.writeMask() == 0))
        .limit(TOP_THREADS)
        .sorted(Comparator.comparingInt(SharedLine.Use::thread))
        .toList();
  }

  public static List<Span> accesses(SharedLine.Use use, int lineBytes) {
    List<Span> spans = new ArrayList<>();
    int start = 0;
    for (int end = 1; end <= lineBytes; end++) {
      String action = action(use, start);
      if (end == lineBytes || !action(use, end).equals(action)) {
        if (!action.isEmpty()) {
          spans.add(new Span(start, end - start, action));
        }
        start = end;
      }
    }
    return spans;
  }

  public static List<Span> variables(SharedLine line, int lineBytes) {
    List<Span> spans = new ArrayList<>();
    List<SharedLine.Occupant> occupants = line.variables();
    for (int index = 0; index < occupants.size(); index++) {
      SharedLine.Occupant occupant = occupants.get(index);
      long end = index + 1 < occupants.size() ? occupants.get(index + 1).offset() : lineBytes;
      long rest = occupant.variable().size() - occupant.variable().offset();
      int length = (int) Math.min(end - occupant.offset(), rest > 0 ? rest : lineBytes);
      String name = Places.variable(occupant.variable(), line.address() + occupant.offset());
      spans.add(new Span(occupant.offset(), Math.max(1, length), name));
    }
    return spans;
  }

  public static Table pairs(SharedLine line) {
    List<List<Cell>> rows = new ArrayList<>();
    for (SharedLine.Pair pair : line.pairs().stream().limit(TOP_PAIRS).toList()) {
      rows.add(
          List.of(
              side(pair.access(), pair.missed()),
              side(pair.other(), pair.took()),
              Cell.text(pair.kind().meaning()),
              Cell.number((double) pair.count())));
    }
    return new Table(
        List.of(
            Column.text("Access that missed"),
            Column.text("Write that took the line"),
            Column.text("Kind"),
            Column.number("Count", "")),
        rows);
  }

  public static List<SharedLine> trulyShared(List<SharedLine> sharing) {
    return sharing.stream()
        .filter(line -> line.trueMisses() > 0)
        .sorted(Comparator.comparingLong(line -> -line.trueMisses()))
        .toList();
  }

  public static Table trueSharing(List<SharedLine> lines) {
    List<List<Cell>> rows = new ArrayList<>();
    for (SharedLine line : lines.stream().limit(TOP_TRUE_LINES).toList()) {
      List<String> names =
          line.variables().stream()
              .map(occupant -> occupant.variable().label())
              .filter(name -> !name.isEmpty())
              .toList();
      rows.add(
          List.of(
              names.isEmpty() ? Cell.NONE : Cell.code(Words.list(names)),
              Cell.code(Numbers.hex(line.address())),
              Cell.number(line.uses().size()),
              Cell.number((double) line.trueMisses())));
    }
    return new Table(
        List.of(
            Column.text("Data"),
            Column.text("Line"),
            Column.number("Threads", ""),
            Column.number("Coherence misses", "")),
        rows);
  }

  private static Cell side(AccessSite site, SharedLine.Side side) {
    String function = site.location().function();
    List<Integer> offsets = BitSet.valueOf(new long[] {side.offsets()}).stream().boxed().toList();
    return Cell.code(Places.brief(site))
        .detailed(
            Prose.numbered("thread", side.threads())
                + (function.isEmpty() ? "" : " in " + function)
                + ", at "
                + Prose.numbered("byte", offsets));
  }

  private static String action(SharedLine.Use use, int offset) {
    if ((use.writeMask() >>> offset & 1) != 0) {
      return "write";
    }
    return (use.readMask() >>> offset & 1) != 0 ? "read" : "";
  }
}
