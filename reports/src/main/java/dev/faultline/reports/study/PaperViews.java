package dev.faultline.reports.study;

import static dev.faultline.reports.text.Numbers.count;
import static dev.faultline.reports.text.Numbers.readable;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.csv.CsvWriter;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.Panel;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.papers.Paper;
import dev.faultline.reports.study.PaperLine.Counts;
import dev.faultline.reports.study.PaperLine.Verdict;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Lays out a study's figures beside the papers'. */
public final class PaperViews {
  /** One paper: how it measured, and a table for each figure. */
  public record Section(String title, List<Panel.Term> facts, List<Card> figures) {}

  /** One figure, program by program. */
  public record Card(String label, String source, String tally, Table table) {}

  private final List<PaperComparison> papers;

  PaperViews(List<PaperComparison> papers) {
    this.papers = papers;
  }

  /** Whether the study has none of the papers' programs. */
  public boolean isEmpty() {
    return papers.stream().noneMatch(PaperComparison::sharesPrograms);
  }

  public String verdict() {
    List<PaperLine> lines = papers.stream().flatMap(paper -> paper.lines().stream()).toList();
    long compared = number(lines, Verdict::wasCompared);
    if (compared == 0) {
      return "None of the papers' figures could be compared.";
    }
    long zeros = number(lines, verdict -> verdict == Verdict.BOTH_ZERO);
    return count(number(lines, Verdict::matches))
        + " of the "
        + count(compared, "compared figure")
        + " match the papers' within a factor of two"
        + (zeros == 0 ? "." : ", counting " + count(zeros) + " where both are zero.");
  }

  public Table tallies() {
    List<List<Cell>> rows = new ArrayList<>();
    for (PaperComparison paper : papers) {
      List<PaperLine> lines = paper.lines();
      rows.add(
          List.of(
              Cell.text(paper.paper().name()),
              tally(lines.stream().filter(PaperLine::isMean).toList()),
              tally(lines.stream().filter(line -> !line.isMean()).toList()),
              Cell.number((double) number(lines, verdict -> verdict == Verdict.BOTH_ZERO)),
              Cell.number((double) number(lines, verdict -> verdict == Verdict.NOT_COMPARED))));
    }
    return new Table(
        List.of(
            Column.text("Paper"),
            Column.number("Means that match", ""),
            Column.number("Programs' figures that match", ""),
            Column.number("Both zero", ""),
            Column.number("Not compared", "")),
        rows);
  }

  /** The means that the study has a value for. */
  public Table means() {
    List<List<Cell>> rows = new ArrayList<>();
    for (PaperComparison paper : papers) {
      for (FigureComparison one : paper.figures()) {
        for (PaperLine line : one.lines) {
          if (line.isMean() && line.here().isPresent()) {
            Cell label = Cell.text(one.figure.label()).detailed(source(one.figure));
            rows.add(row(Cell.code(one.figure.scheme()), label, one.figure, line));
          }
        }
      }
    }
    return table("Scheme", "Figure", rows);
  }

  public List<Section> sections() {
    return papers.stream()
        .filter(PaperComparison::sharesPrograms)
        .map(PaperViews::section)
        .toList();
  }

  private static Section section(PaperComparison comparison) {
    Paper paper = comparison.paper();
    List<Card> cards = new ArrayList<>();
    for (FigureComparison one : comparison.figures()) {
      List<List<Cell>> rows = new ArrayList<>();
      for (PaperLine line : one.lines) {
        Cell workload = line.workload().isEmpty() ? Cell.NONE : Cell.text(line.workload());
        rows.add(row(Cell.text(line.program()), workload, one.figure, line));
      }
      Cell tally = tally(one.lines);
      cards.add(
          new Card(
              one.figure.label(),
              source(one.figure),
              tally.equals(Cell.NONE) ? Verdict.NOT_COMPARED.word : tally.text() + " match",
              table("Program", "Workload", rows)));
    }
    List<Panel.Term> facts =
        List.of(
            new Panel.Term("machine", paper.machine()),
            new Panel.Term("programs", Words.list(List.copyOf(paper.programs().keySet()))),
            new Panel.Term("inputs", paper.inputs()),
            new Panel.Term("means", paper.averaging()));
    return new Section(paper.name() + ", " + paper.venue(), facts, cards);
  }

  static String source(Paper.Figure figure) {
    return figure.source() + ", " + count(figure.threads(), "thread");
  }

  private static Table table(String first, String second, List<List<Cell>> rows) {
    List<Column> columns =
        List.of(
            Column.text(first),
            Column.text(second),
            Column.number("Paper", ""),
            Column.number("Here", ""),
            Column.number("Here ÷ paper", ""),
            Column.text("Counts here"),
            Column.text("Verdict"));
    return new Table(columns, rows).withoutEmptyColumns();
  }

  private static List<Cell> row(Cell first, Cell second, Paper.Figure figure, PaperLine line) {
    Cell verdict = Cell.text(line.verdict().word).detailed(line.note());
    return List.of(
        first,
        second,
        line.printed().map(paper -> Cell.number(paper.value(), paper.text())).orElse(Cell.NONE),
        line.here().map(MetricPanels::cell).orElse(Cell.NONE),
        line.ratio().map(Cell::number).orElse(Cell.NONE),
        line.counts().map(counts -> counts(figure, line, counts)).orElse(Cell.NONE),
        line.verdict() == Verdict.APART ? verdict.styled("raised") : verdict);
  }

  /** A mean of ratios can rest on one tiny whole, so the ratio of the sums goes beside it. */
  private static Cell counts(Paper.Figure figure, PaperLine line, Counts counts) {
    Paper.Whole whole = figure.whole().orElseThrow();
    List<String> details = new ArrayList<>();
    if (line.isMean() && counts.whole() > 0) {
      details.add("the sums give " + readable(whole.per() * counts.part() / counts.whole()));
    }
    bytesPerInstruction(figure, line)
        .ifPresent(bytes -> details.add(readable(bytes) + " bytes an instruction"));
    String text = readable(counts.part()) + " in " + readable(counts.whole()) + " " + whole.noun();
    return Cell.text(text).detailed(String.join("; ", details));
  }

  private static Optional<Double> bytesPerInstruction(Paper.Figure figure, PaperLine line) {
    return line.counts()
        .filter(counts -> figure.whole().orElseThrow().traffic() && counts.instructions() > 0)
        .map(counts -> counts.part() / counts.instructions());
  }

  private static Cell tally(List<PaperLine> lines) {
    long matched = number(lines, Verdict::matches);
    long compared = number(lines, Verdict::wasCompared);
    return compared == 0 ? Cell.NONE : Cell.number((double) matched, matched + " of " + compared);
  }

  private static long number(List<PaperLine> lines, Predicate<Verdict> which) {
    return lines.stream().map(PaperLine::verdict).filter(which).count();
  }

  static void writeCsv(List<PaperComparison> papers, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(
        List.of(
            ("paper,source,scheme,metric,threads,program,workload,paper_value,value,interval,ratio,"
                    + "count,out_of,bytes_per_instruction,verdict,note")
                .split(",", -1)));
    for (PaperComparison paper : papers.stream().filter(PaperComparison::sharesPrograms).toList()) {
      for (FigureComparison one : paper.figures()) {
        Paper.Figure figure = one.figure;
        for (PaperLine line : one.lines) {
          csv.row(
              List.of(
                  paper.paper().name(),
                  figure.source(),
                  figure.scheme(),
                  figure.metric(),
                  figure.threads(),
                  line.program(),
                  line.workload(),
                  orEmpty(line.printed().map(Paper.Printed::value)),
                  orEmpty(line.here().map(Metric::value)),
                  orEmpty(line.here().map(Metric::interval)),
                  orEmpty(line.ratio()),
                  orEmpty(line.counts().map(Counts::part)),
                  orEmpty(line.counts().map(Counts::whole)),
                  orEmpty(bytesPerInstruction(figure, line)),
                  line.verdict().word,
                  line.note()));
        }
      }
    }
  }

  private static Object orEmpty(Optional<Double> number) {
    return number.isPresent() ? number.get() : "";
  }
}
