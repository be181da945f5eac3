package dev.faultline.reports.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Numbers as text, the same in every locale. It avoids java.text, which is slow to load. */
public final class Numbers {
  private static final MathContext FOR_PROGRAMS = new MathContext(10);
  private static final MathContext FOR_READERS = new MathContext(3);
  private static final String[] BYTE_UNITS = {"B", "KiB", "MiB", "GiB", "TiB"};

  private Numbers() {}

  /** For programs: whole numbers in full, others to ten digits, and never an exponent. */
  public static String exact(double value) {
    BigDecimal decimal = BigDecimal.valueOf(value);
    return plain(value == Math.rint(value) ? decimal : decimal.round(FOR_PROGRAMS));
  }

  /** For readers: three significant digits, or the whole part if that is longer. */
  public static String readable(double value) {
    BigDecimal decimal = BigDecimal.valueOf(value);
    return Math.abs(value) >= 999.5
        ? grouped(plain(decimal.setScale(0, RoundingMode.HALF_UP)))
        : plain(decimal.round(FOR_READERS));
  }

  /** A mean with half the width of its confidence interval, if that could change a digit. */
  public static String readable(double mean, double interval) {
    boolean sure = readable(mean - interval).equals(readable(mean + interval));
    return sure ? readable(mean) : readable(mean) + " ± " + readable(interval);
  }

  public static String count(long value) {
    return grouped(Long.toString(value));
  }

  /** Such as "1 site" or "1,200 sites". */
  public static String count(long value, String noun) {
    String plural = noun.endsWith("s") ? noun + "es" : noun + "s";
    return count(value) + " " + (value == 1 ? noun : plural);
  }

  public static String bytes(double value) {
    int unit = 0;
    double scaled = value;
    while (scaled >= 1024 && unit < BYTE_UNITS.length - 1) {
      scaled /= 1024;
      unit++;
    }
    return readable(scaled) + " " + BYTE_UNITS[unit];
  }

  public static String hex(long value) {
    return "0x" + Long.toHexString(value);
  }

  /** Reads what {@link #hex} wrote. */
  public static long parseHex(String text) {
    return Long.parseUnsignedLong(text.startsWith("0x") ? text.substring(2) : text, 16);
  }

  private static String plain(BigDecimal value) {
    return value.stripTrailingZeros().toPlainString();
  }

  private static String grouped(String digits) {
    StringBuilder text = new StringBuilder(digits);
    int first = digits.startsWith("-") ? 1 : 0;
    for (int at = digits.length() - 3; at > first; at -= 3) {
      text.insert(at, ',');
    }
    return text.toString();
  }
}
