package dev.faultline.analyzer.record.window;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The part of a run whose accesses are recorded. Instructions are counted over all threads, and
 * only inside the region of interest.
 *
 * @param region "parsec" or a function's name; null for the whole run
 * @param limit 0 for none
 */
public record Window(@Nullable String region, long skip, long limit) {
  public static final Window WHOLE_RUN = new Window(null, 0, 0);

  /** Whether the recorder may report anything from outside it. */
  public boolean needsFilter() {
    return region != null || skip > 0;
  }

  /** For a run that reached it. */
  public String caveat() {
    String place = region == null ? "" : " in the region of interest (" + region + ")";
    if (skip == 0 && limit == 0) {
      return "Only accesses" + place + " were recorded.";
    }
    String after = skip == 0 ? "" : format(", after the first %,d", skip);
    return limit == 0
        ? format("The first %,d instructions", skip) + place + " were not recorded."
        : format("Only about %,d instructions", limit) + place + " were recorded" + after + ".";
  }

  /** For a window that held so many of the run's instructions, if that is under a tenth. */
  public static Optional<String> warningOfSize(long held, long all) {
    return Optional.of(
            format("The window holds under a tenth of the run's %,d instructions", all)
                + ", so it may miss whole phases. To measure costs, record the whole run and analyse it with --sample auto.")
        .filter(unused -> 10 * held < all);
  }

  /** For a run that ended after this many instructions of the region, without reaching it. */
  public String whyMissed(long skipped) {
    if (region != null && skipped == 0) {
      return "The program never entered the region of interest ("
          + region
          + "), so the trace has no accesses to check. The function needs a symbol, and must not"
          + " be inlined.";
    }
    return format("The program ran only %,d instructions", skipped)
        + (region == null ? "" : " in the region of interest")
        + ", so the trace has no accesses to check. Give --skip a smaller number.";
  }

  private static String format(String pattern, long count) {
    return String.format(Locale.ROOT, pattern, count);
  }
}
