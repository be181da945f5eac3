package dev.faultline.reports.html;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.reports.digest.Costs;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.html.Table.Cell;
import dev.faultline.reports.html.Table.Column;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.List;

/** What the page shows of the trace and of how it was replayed. */
public final class RunViews {
  public static final int TOP_ATOMICS = 200;

  private RunViews() {}

  public static String program(Analysis.Run run) {
    return run.command().isEmpty() ? "trace" : Words.fileName(run.command().get(0));
  }

  public static List<Panel.Term> facts(Analysis.Run run) {
    List<String> changed =
        run.settings().stream()
            .filter(setting -> !setting.isDefault() && !setting.key().equals("machine.name"))
            .map(setting -> setting.key() + "=" + setting.value())
            .toList();
    String processes =
        run.processes() > 1 ? " in " + Numbers.count(run.processes(), "process") : "";
    List<Panel.Term> facts = new ArrayList<>();
    facts.add(new Panel.Term("Threads", Numbers.count(run.threads()) + processes));
    if (run.wasReplayed()) {
      facts.add(new Panel.Term("Running at once", Numbers.readable(run.parallelism())));
    }
    facts.add(new Panel.Term("Accesses", Numbers.count(run.accesses())));
    facts.add(new Panel.Term("Instructions", Numbers.count(run.instructions())));
    facts.add(
        new Panel.Term(
            "Trace",
            Numbers.bytes((double) run.traceBytes()) + (run.complete() ? "" : ", incomplete")));
    if (!run.isCheck()) {
      facts.add(new Panel.Term("Machine", Costs.machine(run.machine())));
      facts.add(new Panel.Term("Schedule", run.schedule()));
      facts.add(
          new Panel.Term("Seed", run.seed() + (run.runs() > 1 ? ", " + run.runs() + " runs" : "")));
      facts.add(
          new Panel.Term("Settings", changed.isEmpty() ? "defaults" : String.join(", ", changed)));
    }
    facts.add(new Panel.Term("Faultline", run.version()));
    return facts;
  }

  public static Table functions(Coverage coverage) {
    return new Table(
        List.of(Table.Column.text("Function"), Table.Column.number("Instructions", "%")),
        coverage.functions().stream()
            .map(
                function ->
                    List.of(Cell.code(function.name()), Cell.number(100 * function.share())))
            .toList());
  }

  public static Table settings(Analysis.Run run) {
    List<List<Cell>> rows = new ArrayList<>();
    for (Analysis.EffectiveSetting setting : run.settings()) {
      Cell value = Cell.code(setting.value());
      rows.add(
          List.of(
              Cell.code(setting.key()),
              setting.isDefault() ? value : value.detailed("changed").styled("code changed"),
              Cell.text(setting.description()).styled("prose")));
    }
    return new Table(
        List.of(Column.text("Setting"), Column.text("Value"), Column.text("Meaning")), rows);
  }

  public static Table synchronisation(Analysis analysis) {
    return new Table(
        List.of(Column.text("Variable"), Column.text("Evidence"), Column.text("Seen at")),
        analysis.synchronisation().stream()
            .limit(TOP_ATOMICS)
            .map(
                atomic ->
                    List.of(
                        Cell.code(atomic.variable()),
                        Cell.text(atomic.evidence()).styled("prose"),
                        Cell.code(Places.brief(atomic.location()))
                            .detailed(atomic.location().function())))
            .toList());
  }
}
