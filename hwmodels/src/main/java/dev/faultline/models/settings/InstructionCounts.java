package dev.faultline.models.settings;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a number of instructions. K, M, G and T are powers of 1,000. */
public final class InstructionCounts {
  public static final String FORM = "a number of instructions such as 5000, 100M or 2.5G";

  private static final Pattern COUNT = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,12})?) ?([KMGT]?)");
  private static final BigDecimal MAX = BigDecimal.TEN.pow(18);

  private InstructionCounts() {}

  public static Optional<Long> parse(String text) {
    Matcher parts = COUNT.matcher(text.strip().toUpperCase(Locale.ROOT));
    if (!parts.matches()) {
      return Optional.empty();
    }
    int thousands = parts.group(2).isEmpty() ? 0 : "KMGT".indexOf(parts.group(2)) + 1;
    BigDecimal count = new BigDecimal(parts.group(1)).movePointRight(3 * thousands);
    boolean whole = count.stripTrailingZeros().scale() <= 0;
    return whole && count.compareTo(MAX) <= 0 ? Optional.of(count.longValue()) : Optional.empty();
  }
}
