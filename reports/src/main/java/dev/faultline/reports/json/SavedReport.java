package dev.faultline.reports.json;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;

/**
 * The figures in a report.json, read back without the findings, which may be many.
 *
 * @param changedSettings those that do not have their default values
 * @param parallelism empty in a report of a release that did not measure it
 */
public record SavedReport(
    String verdict,
    OptionalDouble parallelism,
    String machine,
    int cores,
    double instructions,
    Map<String, String> changedSettings,
    List<String> caveats,
    List<Scheme> schemes) {
  private static final Set<String> SKIPPED_ARRAYS =
      Set.of(
          "bugs",
          "hangs",
          "races",
          "identities",
          "sites",
          "findings",
          "shared_lines",
          "false_sharing",
          "synchronisation");

  /** One scheme's figures. */
  public record Scheme(
      SchemeInfo info,
      double exceptions,
      double sites,
      List<Metric> metrics,
      List<Traffic> traffic) {}

  public Scheme scheme(String id) {
    return schemes.stream()
        .filter(scheme -> scheme.info().id().equals(id))
        .findFirst()
        .orElseThrow();
  }

  public static SavedReport read(Path file) throws IOException {
    return Node.read(file, SKIPPED_ARRAYS::contains, SavedReport::of);
  }

  private static SavedReport of(Node report) {
    List<String> caveats = new ArrayList<>(report.texts("caveats"));
    for (Node scheme : report.get("schemes").items()) {
      scheme.texts("caveats").forEach(caveat -> caveats.add(scheme.text("id") + ": " + caveat));
    }
    Node run = report.get("run");
    Map<String, String> changed = new TreeMap<>();
    for (Node setting : run.get("settings").items()) {
      if (!setting.isTrue("default")) {
        changed.put(setting.text("key"), setting.text("value"));
      }
    }
    return new SavedReport(
        report.text("verdict"),
        run.optionalNumber("parallelism"),
        run.textOr("machine", Analysis.Run.PAPERS_MACHINES),
        Integer.parseInt(run.textOr("cores", "1")),
        run.number("instructions"),
        changed,
        caveats,
        report.list("schemes", SavedReport::schemeOf));
  }

  static Scheme schemeOf(Node scheme) {
    return new Scheme(
        new SchemeInfo(
            scheme.text("id"),
            scheme.text("title"),
            scheme.text("paper"),
            scheme.text("raises_on"),
            scheme.isTrue("yardstick"),
            scheme.texts("limits")),
        scheme.number("exceptions"),
        scheme.number("sites"),
        scheme.list("metrics", SavedReport::metric),
        scheme.list("traffic", SavedReport::traffic));
  }

  private static Metric metric(Node metric) {
    return new Metric(
        metric.text("name"),
        metric.text("label"),
        metric.number("value"),
        metric.number("interval"),
        metric.text("unit"),
        metric.text("meaning"),
        new MetricGroup(metric.text("group"), metric.constant("layout", MetricGroup.Layout.class)),
        metric.constant("role", Metric.Role.class),
        metric.has("basis") ? metric.constant("basis", Metric.Basis.class) : Metric.Basis.EXACT);
  }

  private static Traffic traffic(Node traffic) {
    return new Traffic(
        traffic.text("class"),
        traffic.text("meaning"),
        traffic.whole("messages"),
        traffic.whole("bytes"),
        traffic.whole("baseline_bytes"),
        traffic.number("overhead_percent"),
        traffic.optionalNumber("interval").orElse(0));
  }
}
