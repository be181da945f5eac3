package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.settings.InstructionCounts;
import dev.faultline.models.settings.Setting;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options, and says what is wanted when it cannot. */
final class Converters {
  private static final char UNDECODABLE = 0xfffd;

  private Converters() {}

  static Schedule schedule(String text) {
    return Arrays.stream(Schedule.values())
        .filter(schedule -> Setting.format(schedule).equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(() -> expected("logical or recorded", text));
  }

  /** Java has replaced bytes that are not UTF-8, so such a path would name another file. */
  static Path path(String text) {
    if (text.isEmpty() || text.indexOf(UNDECODABLE) >= 0) {
      throw expected("a path in UTF-8", text);
    }
    return Path.of(text);
  }

  private static TypeConversionException expected(String wanted, String text) {
    return new TypeConversionException("it must be " + wanted + ", not '" + text + "'");
  }

  private static int within(String text, int min, int max) {
    if (text.matches("\\d{1,9}")) {
      int number = Integer.parseInt(text);
      if (number >= min && number <= max) {
        return number;
      }
    }
    throw expected("a whole number from " + min + " to " + max, text);
  }

  /** A number of runs or of jobs. */
  static final class Count implements ITypeConverter<Integer> {
    private static final int MAX = 10_000;

    @Override
    public Integer convert(String text) {
      return within(text, 1, MAX);
    }
  }

  /** A number of schedules. */
  static final class Tries implements ITypeConverter<Integer> {
    private static final int MAX = 999_999_999;

    @Override
    public Integer convert(String text) {
      return within(text, 1, MAX);
    }
  }

  /** An exit status. */
  static final class Status implements ITypeConverter<Integer> {
    private static final int MAX = 255;

    @Override
    public Integer convert(String text) {
      return within(text, 0, MAX);
    }
  }

  /** A number of instructions. */
  static final class Instructions implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return InstructionCounts.parse(text)
          .orElseThrow(() -> expected(InstructionCounts.FORM, text));
    }
  }

  /** Bytes, with an optional binary unit. */
  static final class Size implements ITypeConverter<Long> {
    private static final Pattern FORM =
        Pattern.compile("(\\d{1,15}(?:\\.\\d+)?) ?(?:([KMGT])I?)?B?");

    @Override
    public Long convert(String text) {
      Matcher parts = FORM.matcher(text.toUpperCase(Locale.ROOT));
      if (parts.matches()) {
        int power = parts.group(2) == null ? 0 : "KMGT".indexOf(parts.group(2)) + 1;
        BigDecimal bytes =
            new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power)));
        if (bytes.compareTo(BigDecimal.ONE) >= 0) {
          return bytes.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
        }
      }
      throw expected("a size such as 500M or 2G", text);
    }
  }

  /** A length of time, in seconds unless it has a unit. */
  static final class Time implements ITypeConverter<Duration> {
    private static final Pattern FORM = Pattern.compile("(\\d{1,6}(?:\\.\\d+)?) ?(ms|s|m|min|h|)");
    private static final Map<String, Integer> MILLIS =
        Map.of("ms", 1, "s", 1000, "", 1000, "m", 60_000, "min", 60_000, "h", 3_600_000);

    @Override
    public Duration convert(String text) {
      Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
      long millis =
          parts.matches()
              ? Math.round(
                  Double.parseDouble(parts.group(1)) * MILLIS.getOrDefault(parts.group(2), 0))
              : 0;
      if (millis == 0) {
        throw expected("a time above zero, such as 30s, 5m or 1h", text);
      }
      return Duration.ofMillis(millis);
    }
  }
}
