package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.digest.CostProfile;
import dev.faultline.reports.html.Chart;
import dev.faultline.reports.html.MetricPanels;
import dev.faultline.reports.html.Panel;
import dev.faultline.reports.html.Table;
import dev.faultline.reports.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What the page shows for one choice of the thread count and the swept settings. */
public final class SliceViews {
  private static final String MEAN_LABEL = "geometric mean";

  private final StudyResults results;
  private final Slice slice;

  SliceViews(StudyResults results, Slice slice) {
    this.results = results;
    this.slice = slice;
  }

  /** For study.js, which shows the slice when the choosers have these values. */
  public String json() {
    return new JsonObject().with("values", slice.values()).compact();
  }

  public String description() {
    return results.describe(slice);
  }

  public boolean hasOneMachine() {
    return results.hasOneMachine(slice);
  }

  /** For each cost, bars for each workload with the schemes side by side, and their numbers. */
  public List<Panel> costs() {
    List<Outcome> shown = slice.outcomesAndMeans();
    List<Panel> panels = new ArrayList<>();
    for (Cost cost : Cost.values()) {
      List<Chart.Point> points = new ArrayList<>();
      for (Outcome one : shown) {
        cost.of(one)
            .map(m -> new Chart.Point(one.scheme().id(), label(one), m.value(), m.interval()))
            .ifPresent(points::add);
      }
      if (!points.isEmpty()) {
        Chart chart = new Chart(Chart.Type.COLUMNS, cost.title, cost.axis(), "", points);
        Table table = Grid.of(shown, SliceViews::label, cost::of);
        panels.add(new Panel(cost.title, List.of(chart), table, List.of()));
      }
    }
    return panels;
  }

  /** Each scheme's mean costs against each other, if all shared a machine. */
  public List<Chart> slowdowns() {
    List<CostProfile> profiles = new ArrayList<>();
    for (Outcome mean : slice.means()) {
      Optional<Metric> slowdown = Cost.SLOWDOWN.of(mean);
      Optional<Metric> traffic = Cost.TRAFFIC.of(mean);
      if (hasOneMachine() && slowdown.isPresent() && traffic.isPresent()) {
        profiles.add(
            new CostProfile(
                mean.scheme().id(),
                slowdown.get().value(),
                traffic.get().value(),
                Cost.STORAGE.of(mean).stream().mapToDouble(Metric::value).findFirst()));
      }
    }
    return MetricPanels.slowdowns(profiles);
  }

  /** Each scheme's geometric means over the workloads. */
  public List<Chart> availability() {
    List<MetricPanels.Row> points = new ArrayList<>();
    for (SchemeInfo scheme : slice.schemes()) {
      List<Metric> means = new ArrayList<>();
      for (Metric.Role role :
          List.of(Metric.Role.AVAILABILITY, Metric.Role.TIME_COST, Metric.Role.STORAGE)) {
        List<Metric> samples =
            slice.of(scheme).stream()
                .flatMap(outcome -> outcome.metrics().stream())
                .filter(metric -> metric.role() == role)
                .toList();
        if (!samples.isEmpty() && samples.stream().allMatch(metric -> metric.value() >= 0)) {
          means.add(Cost.geometricMean(samples, 0));
        }
      }
      points.add(new MetricPanels.Row(scheme.id(), means));
    }
    return MetricPanels.availability(points);
  }

  static String label(Outcome outcome) {
    return outcome.workload().equals(Slice.MEAN) ? MEAN_LABEL : outcome.workload();
  }
}
