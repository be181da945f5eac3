package dev.faultline.reports.study;

import dev.faultline.models.result.SchemeInfo;
import dev.faultline.reports.html.HtmlReport;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.List;

/**
 * Each scheme's slowdown as an SVG that needs no browser: a dot for a program, and a bar for their
 * geometric mean. The axis is logarithmic, except around 0.
 */
public final class DotChart {
  public static final int WIDTH = 720;
  public static final int LEFT = 110;
  public static final int TOP = 52;
  private static final int RIGHT = 630;
  private static final int ROW = 26;

  /** A value's place on the axis. */
  public record Mark(int x, String text) {}

  /** One scheme. */
  public record Row(String scheme, int y, Mark mean, List<Mark> dots) {}

  private final Slice slice;
  private final List<SchemeInfo> schemes;
  private final String description;
  private final List<Double> ticks = new ArrayList<>(List.of(0.0, 1.0));

  DotChart(Slice slice, List<SchemeInfo> schemes, String description) {
    this.slice = slice;
    this.schemes = schemes;
    this.description = description;
    slice.outcomes().forEach(one -> Cost.SLOWDOWN.of(one).ifPresent(m -> reach(m.value())));
  }

  String svg() {
    return HtmlReport.rendered("study/dots.jte", this).strip() + "\n";
  }

  public String description() {
    return description;
  }

  public int bottom() {
    return TOP + schemes.size() * ROW;
  }

  public int zero() {
    return mark("", 0).x;
  }

  public List<Mark> ticks() {
    return ticks.stream().map(percent -> mark("", percent)).toList();
  }

  public List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    for (SchemeInfo scheme : schemes) {
      List<Mark> dots = new ArrayList<>();
      for (Outcome one : slice.of(scheme)) {
        Cost.SLOWDOWN.of(one).ifPresent(m -> dots.add(mark(one.workload() + ": ", m.value())));
      }
      Mark mean = mark("", slice.mean(scheme, Cost.SLOWDOWN).orElseThrow().value());
      rows.add(new Row(scheme.id(), TOP + rows.size() * ROW + ROW / 2, mean, dots));
    }
    return rows;
  }

  private void reach(double percent) {
    while (percent > ticks.get(ticks.size() - 1)) {
      ticks.add(ticks.get(ticks.size() - 1) * 10);
    }
    while (percent < ticks.get(0)) {
      ticks.add(0, Math.min(-1, ticks.get(0) * 10));
    }
  }

  private Mark mark(String prefix, double percent) {
    double least = scaled(ticks.get(0));
    double share = (scaled(percent) - least) / (scaled(ticks.get(ticks.size() - 1)) - least);
    return new Mark(
        LEFT + (int) Math.round((RIGHT - LEFT) * share), prefix + Numbers.readable(percent) + "%");
  }

  private static double scaled(double percent) {
    return Math.copySign(Math.log1p(Math.abs(percent)), percent);
  }
}
