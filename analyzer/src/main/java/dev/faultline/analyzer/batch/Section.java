package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.analyzer.config.TomlFiles;
import dev.faultline.models.settings.InstructionCounts;
import dev.faultline.models.settings.SettingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** A table of a manifest, whose every mistake is a {@link SettingException} with file and line. */
final class Section {
  private static final Pattern QUANTITY = Pattern.compile("([1-9]\\d{0,6}) ?([a-z]+)");
  private static final Map<String, Long> SECONDS =
      Map.of("s", 1L, "m", 60L, "min", 60L, "h", 3600L, "d", 86_400L);
  private static final Map<String, Long> MEGABYTES =
      Map.of("m", 1L, "mb", 1L, "mib", 1L, "g", 1024L, "gb", 1024L, "gib", 1024L);
  private static final long LEAST_MEGABYTES = 256;

  private final Path file;
  private final TomlTable table;
  private final int line;

  private Section(Path file, TomlTable table, int line) {
    this.file = file;
    this.table = table;
    this.line = line;
  }

  static Section read(Path file) {
    return new Section(file, TomlFiles.read(file, "manifest"), 1);
  }

  Path folder() {
    return file.toAbsolutePath().resolveSibling("");
  }

  void allowOnly(List<String> known) {
    for (String key : table.keySet()) {
      if (!known.contains(key)) {
        String choices = " (here go " + String.join(", ", known) + ")";
        throw mistake(key, Suggestions.unknown("key", key, known) + choices);
      }
    }
  }

  boolean has(String key) {
    return table.contains(List.of(key));
  }

  String text(String key) {
    return has(key) ? text(key, table.get(List.of(key))) : "";
  }

  boolean flag(String key) {
    if (has(key) && !table.isBoolean(List.of(key))) {
      throw mistake(key, key + " must be true or false");
    }
    return Boolean.TRUE.equals(table.getBoolean(List.of(key)));
  }

  boolean isList(String key) {
    return table.isArray(List.of(key));
  }

  /** One value reads as a list of one. */
  List<String> texts(String key) {
    return values(List.of(key)).stream().map(value -> text(key, value)).toList();
  }

  List<Long> numbers(String key, long least, long most) {
    List<Long> numbers = new ArrayList<>();
    for (Object value : values(List.of(key))) {
      if (!(value instanceof Long number) || number < least || number > most) {
        throw mistake(key, key + " takes whole numbers from " + least + " to " + most);
      }
      numbers.add(number);
    }
    if (new HashSet<>(numbers).size() < numbers.size()) {
      throw mistake(key, key + " has a value twice; remove one");
    }
    return numbers;
  }

  /** 1 when the key is absent. */
  int count(String key, int most) {
    List<Long> numbers = numbers(key, 1, most);
    if (numbers.size() > 1) {
      throw mistake(key, key + " takes one number");
    }
    return numbers.isEmpty() ? 1 : numbers.get(0).intValue();
  }

  /** 0 when the key is absent. */
  long seconds(String key) {
    return quantity(key, SECONDS, "a time with its unit, such as \"90s\", \"30m\" or \"2h\"");
  }

  /** 0 when the key is absent. */
  long megabytes(String key) {
    long size = quantity(key, MEGABYTES, "a size with its unit, such as \"512m\" or \"4g\"");
    if (size != 0 && size < LEAST_MEGABYTES) {
      throw mistake(key, key + " must be at least " + LEAST_MEGABYTES + "m");
    }
    return size;
  }

  /** 0 when the key is absent. */
  long instructions(String key) {
    return InstructionCounts.parse(has(key) ? text(key) : "0")
        .orElseThrow(() -> mistake(key, key + " must be " + InstructionCounts.FORM));
  }

  /** An absent table reads as an empty one. */
  Section table(String key) {
    Object value = has(key) ? table.get(List.of(key)) : Toml.parse("");
    if (value instanceof TomlTable inner) {
      return new Section(file, inner, lineOf(List.of(key)));
    }
    throw mistake(key, key + " must be a table");
  }

  List<Section> tables(String key) {
    List<Section> sections = new ArrayList<>();
    for (Object value : values(List.of(key))) {
      if (!(value instanceof TomlTable inner)
          || !(table.get(List.of(key)) instanceof TomlArray all)) {
        throw mistake(key, "start each " + key + " with the line [[" + key + "]]");
      }
      sections.add(new Section(file, inner, all.inputPositionOf(sections.size()).line()));
    }
    return sections;
  }

  /** The keys of all values, inner tables' too, in the order of their lines. */
  List<List<String>> paths() {
    return table.keyPathSet().stream()
        .sorted(Comparator.comparingInt(this::lineOf).thenComparing(path -> String.join(".", path)))
        .toList();
  }

  List<Object> values(List<String> path) {
    Object value = table.get(path);
    if (!(value instanceof TomlArray array)) {
      return value == null ? List.of() : List.of(value);
    }
    if (array.isEmpty()) {
      throw mistake(path, String.join(".", path) + " is empty; give it a value or remove it");
    }
    return array.toList();
  }

  /** Gives the line of {@code path} to the mistakes that {@code reading} finds. */
  <T> T at(List<String> path, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (SettingException found) {
      throw mistake(path, String.valueOf(found.getMessage()));
    }
  }

  /** A key that is absent stands for the table's own line. */
  SettingException mistake(String key, String message) {
    return mistake(List.of(key), message);
  }

  SettingException mistake(List<String> path, String message) {
    return new SettingException(file + ":" + lineOf(path) + ": " + message);
  }

  private int lineOf(List<String> path) {
    int found = TomlFiles.lineOf(table, path);
    return found == 0 ? line : found;
  }

  private String text(String key, @Nullable Object value) {
    if (!(value instanceof String || value instanceof Long)) {
      throw mistake(key, key + " takes text in quotes");
    }
    if (value.toString().indexOf('\0') >= 0) {
      throw mistake(key, key + " holds a NUL character, which no program can be given");
    }
    return value.toString();
  }

  private long quantity(String key, Map<String, Long> units, String wanted) {
    if (!has(key)) {
      return 0;
    }
    Matcher parts = QUANTITY.matcher(text(key).strip().toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw mistake(key, key + " must be " + wanted);
    }
    return Long.parseLong(parts.group(1)) * unit;
  }
}
