package dev.faultline.models.result;

/**
 * One class of interconnect messages.
 *
 * @param bytes what the scheme sends in this class
 * @param baselineBytes what the baseline protocol sends in this class; 0 for a class that is new
 * @param overheadPercent the added bytes against all baseline traffic, so that classes add up
 * @param interval half the width of the 95% confidence interval of an estimated overhead, or else 0
 */
public record Traffic(
    String messageClass,
    String meaning,
    long messages,
    long bytes,
    long baselineBytes,
    double overheadPercent,
    double interval) {
  /** The metric of a sampled replay that has the overhead of all classes, with its interval. */
  public static final String ESTIMATED_TOTAL = "added_traffic";

  public Traffic(
      String messageClass,
      String meaning,
      long messages,
      long bytes,
      long baselineBytes,
      double overheadPercent) {
    this(messageClass, meaning, messages, bytes, baselineBytes, overheadPercent, 0);
  }

  public static Traffic of(
      String messageClass,
      String meaning,
      long messages,
      long bytes,
      long baselineBytes,
      long allBaselineBytes) {
    double percent = allBaselineBytes == 0 ? 0 : 100.0 * (bytes - baselineBytes) / allBaselineBytes;
    return new Traffic(messageClass, meaning, messages, bytes, baselineBytes, percent);
  }
}
