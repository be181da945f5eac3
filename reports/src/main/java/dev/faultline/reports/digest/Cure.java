package dev.faultline.reports.digest;

import dev.faultline.models.result.SharedLine;

/**
 * The change of layout that ends a line's false sharing.
 *
 * @param alignment the boundary, in bytes, on which the separated data must start
 * @param paddingBytes what to add after each element, or before the later data
 * @param advice whole sentences, with code between backticks
 */
public record Cure(Kind kind, int alignment, int paddingBytes, String advice) {

  /** What shares the line. */
  public enum Kind {
    /** Small per-thread elements of an array. */
    PAD_ELEMENTS,
    /** Different variables or heap blocks. */
    SEPARATE_VARIABLES,
    /** Members of one object, or the threads' shares of one array. */
    SPLIT_VARIABLE
  }

  static Cure of(SharedLine line, int lineBytes) {
    LineLayout layout = new LineLayout(line, lineBytes);
    CureAdvice advice = new CureAdvice(layout, lineBytes);
    if (layout.spansVariables()) {
      int padding = lineBytes - layout.occupant.offset();
      return new Cure(Kind.SEPARATE_VARIABLES, lineBytes, padding, advice.separate());
    }
    int stride = layout.isInterleaved() || advice.isInTemplate() ? 0 : layout.stride();
    return stride > 0
        ? new Cure(Kind.PAD_ELEMENTS, lineBytes, lineBytes - stride, advice.padElements(stride))
        : new Cure(
            Kind.SPLIT_VARIABLE, lineBytes, lineBytes - layout.mainBoundary(), advice.split());
  }
}
