package dev.faultline.models.result;

/**
 * Metrics that a paper shows together, such as "Table 5: region characteristics". Groups whose
 * titles share the part before a colon form one table.
 */
public record MetricGroup(String title, Layout layout) {
  /** How the paper shows them for one program. */
  public enum Layout {
    /** One row of a table, with a column for each metric. */
    TABLE,
    /** Bars side by side, all in one unit. */
    BARS,
    /** Parts of one bar, all in one unit. */
    STACKED
  }

  public static MetricGroup table(String title) {
    return new MetricGroup(title, Layout.TABLE);
  }
}
