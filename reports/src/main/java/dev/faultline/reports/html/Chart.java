package dev.faultline.reports.html;

import dev.faultline.reports.json.JsonObject;
import java.util.List;

/**
 * What charts.js draws.
 *
 * @param valueLabel names the axis of the values
 * @param positionLabel names the other axis, where it needs a name
 */
public record Chart(
    Type type, String title, String valueLabel, String positionLabel, List<Point> points) {

  /** How the points are drawn. */
  public enum Type {
    BARS,
    /** Upright bars in a group for each position, as papers draw them. */
    COLUMNS,
    STACKED,
    LINES,
    SCATTER
  }

  /**
   * One mark. Series and positions are shown in the order in which they first appear.
   *
   * @param position a category, or in a scatter plot a number
   * @param interval half the width of the whisker
   */
  public record Point(String series, String position, double value, double interval) {}

  public String json() {
    return new JsonObject()
        .with("type", type)
        .with("title", title)
        .with("valueLabel", valueLabel)
        .with("positionLabel", positionLabel)
        .with(
            "points",
            points,
            point ->
                new JsonObject()
                    .with("series", point.series)
                    .with("position", point.position)
                    .with("value", point.value)
                    .with("interval", point.interval))
        .compact();
  }
}
