package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.csv.CsvTable;
import dev.faultline.reports.digest.Baseline;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads a report.json back, for a baseline or a merge. An IOException says what is wrong with it.
 */
public final class SavedAnalysis {
  private static final String IDENTITIES = "identities";

  private SavedAnalysis() {}

  public static Baseline baseline(Path file) throws IOException {
    return Node.read(
        file,
        array -> !array.equals(IDENTITIES),
        report -> new Baseline(current(report).list(IDENTITIES, SavedFindings::identity)));
  }

  /** The findings that it left out come from the table beside it. The waits are not read. */
  public static Analysis read(Path file) throws IOException {
    Node report =
        Node.read(file, Set.of("sites", "races", "waits")::contains, SavedAnalysis::current);
    try {
      return analysis(report, schemes(report, file));
    } catch (IllegalArgumentException malformed) {
      throw Node.unreadable(malformed);
    }
  }

  private static Node current(Node report) {
    if (!report.has(IDENTITIES)) {
      throw new IllegalArgumentException("it is from an earlier release of Faultline");
    }
    return report;
  }

  private static Analysis analysis(Node report, List<SchemeResult> schemes) {
    Node coverage = report.get("coverage");
    int lineBytes = report.integer("line_bytes");
    return new Analysis(
        run(report.get("run")),
        schemes,
        report.list("shared_lines", SavedAnalysis::sharedLine),
        lineBytes,
        Activity.NONE,
        report.list(
            "synchronisation",
            atomic ->
                new Analysis.AtomicLocation(
                    atomic.text("variable"),
                    atomic.text("evidence"),
                    SavedFindings.frame(atomic.get("location")))),
        report.texts("unused_rules"),
        report.texts("caveats"),
        new Coverage(
            coverage.integer("samples"),
            coverage.number("replayed_share"),
            coverage.list(
                "functions",
                each -> new Coverage.Function(each.text("name"), each.number("share")))),
        new Bugs(
            report.isTrue("bugs_searched"),
            report.list("bugs", SavedFindings::bug),
            report.integer("bugs_suppressed"),
            report.list("hangs", SavedFindings::hang)),
        Exploration.NONE);
  }

  private static Analysis.Run run(Node run) {
    return new Analysis.Run(
        run.text("version"),
        run.texts("command"),
        run.whole("trace_bytes"),
        run.integer("processes"),
        run.integer("threads"),
        run.whole("instructions"),
        run.whole("accesses"),
        run.number("parallelism"),
        run.isTrue("complete"),
        run.text("schedule"),
        run.whole("seed"),
        run.integer("runs"),
        run.list(
            "settings",
            setting ->
                new Analysis.EffectiveSetting(
                    setting.text("key"),
                    setting.text("value"),
                    setting.isTrue("default"),
                    setting.text("description"))),
        run.isTrue("check"));
  }

  private static List<SchemeResult> schemes(Node report, Path file) throws IOException {
    Map<Integer, Finding> keptByRow = new HashMap<>();
    Map<String, List<Finding>> findings = new HashMap<>();
    for (Node scheme : report.get("schemes").items()) {
      for (Node node : scheme.get("findings").items()) {
        Finding finding = SavedFindings.finding(node);
        keptByRow.put(node.integer("row"), finding);
        findings.computeIfAbsent(scheme.text("id"), id -> new ArrayList<>()).add(finding);
      }
    }
    long leftOut = report.get("left_out").whole("findings");
    if (leftOut > 0) {
      Path table = file.resolveSibling(CsvTable.EXCEPTIONS.fileName());
      new LeftOutRows(keptByRow, leftOut)
          .read(
              table,
              (id, finding) ->
                  findings.computeIfAbsent(id, unused -> new ArrayList<>()).add(finding));
    }
    return report.list(
        "schemes", scheme -> scheme(scheme, findings.getOrDefault(scheme.text("id"), List.of())));
  }

  private static SchemeResult scheme(Node scheme, List<Finding> findings) {
    SavedReport.Scheme figures = SavedReport.schemeOf(scheme);
    return new SchemeResult(
        figures.info(),
        findings,
        scheme.integer("suppressed"),
        figures.metrics(),
        figures.traffic(),
        scheme.list("distributions", SavedAnalysis::distribution),
        scheme.texts("caveats"));
  }

  private static Distribution distribution(Node distribution) {
    return new Distribution(
        distribution.text("name"),
        distribution.text("unit"),
        distribution.text("meaning"),
        distribution.whole("count"),
        distribution.number("mean"),
        distribution.list(
            "percentiles",
            point -> new Distribution.Percentile(point.number("percent"), point.whole("value"))));
  }

  private static SharedLine sharedLine(Node line) {
    List<SharedLine.Occupant> occupants =
        line.list(
            "variables",
            occupant ->
                new SharedLine.Occupant(
                    occupant.integer("offset"), SavedFindings.variable(occupant.get("variable"))));
    Map<String, Variable> variables = new HashMap<>();
    occupants.forEach(each -> variables.putIfAbsent(each.variable().name(), each.variable()));
    return new SharedLine(
        line.hex("address"),
        line.whole("false_misses"),
        line.whole("true_misses"),
        occupants,
        line.list(
            "uses",
            use ->
                new SharedLine.Use(
                    use.integer("thread"), use.hex("read_mask"), use.hex("write_mask"))),
        line.list("pairs", pair -> pair(pair, variables)));
  }

  private static SharedLine.Pair pair(Node pair, Map<String, Variable> variables) {
    return new SharedLine.Pair(
        new ExceptionKind(pair.text("kind"), pair.text("meaning")),
        pair.whole("count"),
        LeftOutRows.labelled(pair.text("variable"), variables),
        pair.integer("offset"),
        site(pair.get("access"), pair.get("missed")),
        pair.integer("other_offset"),
        site(pair.get("other"), pair.get("took")),
        side(pair.get("missed")),
        side(pair.get("took")));
  }

  private static AccessSite site(Node access, Node side) {
    SourceFrame location = SavedFindings.frame(access.get("location"));
    List<SourceFrame> stack = new ArrayList<>(side.list("system_frames", SavedFindings::frame));
    stack.add(location);
    return new AccessSite(access.integer("thread"), access.hex("pc"), location, stack, List.of());
  }

  private static SharedLine.Side side(Node side) {
    return new SharedLine.Side(
        side.integers("threads"), side.hex("offset_mask"), side.text("member"));
  }
}
