package dev.faultline.reports.papers;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One paper's evaluation.
 *
 * @param settings those that must differ from their defaults for a scheme to be as in the paper
 * @param programs for each, the workloads that can stand for it, the closest first
 */
public record Paper(
    String name,
    String venue,
    String machine,
    String inputs,
    String averaging,
    Map<String, String> settings,
    Map<String, List<String>> programs,
    List<Figure> figures) {
  /** In the place of a program's name. */
  public static final String MEAN = "mean";

  /**
   * One metric, as one table or passage gives it.
   *
   * @param threads 0 if the paper did not choose them
   * @param values by program, and under {@link #MEAN}
   * @param causes of differences from the values, where an experiment has shown one
   */
  public record Figure(
      String scheme,
      String metric,
      String label,
      String source,
      long threads,
      Optional<Whole> whole,
      Map<String, Printed> values,
      Map<String, String> causes) {
    boolean covers(String program) {
      return values.containsKey(program) || values.containsKey(MEAN);
    }
  }

  /**
   * What a ratio is taken of.
   *
   * @param per 100 for a percentage
   * @param traffic whether the ratio counts bytes that are sent
   */
  public record Whole(String metric, long per, String noun, boolean traffic) {}

  /**
   * A number as a paper prints it.
   *
   * @param rounding how far the true value may be from it
   */
  public record Printed(String text, double value, double rounding) {
    /** Such as "0.00", "60K" or "12M". */
    static Printed of(String text) {
      BigDecimal number = new BigDecimal(text.replace("K", "E3").replace("M", "E6"));
      return new Printed(text, number.doubleValue(), number.ulp().doubleValue() / 2);
    }
  }
}
