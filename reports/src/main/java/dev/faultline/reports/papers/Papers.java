package dev.faultline.reports.papers;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.tomlj.Toml;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Reads papers.toml, whose first lines describe its form. */
public final class Papers {
  private static final List<Paper> ALL = read();

  private Papers() {}

  public static List<Paper> all() {
    return ALL;
  }

  /** Whether a paper has a figure of the scheme for a program that the workload stands for. */
  public static boolean ran(String scheme, String workload, String threads) {
    for (Paper paper : ALL) {
      for (Paper.Figure figure : paper.figures()) {
        if (figure.scheme().equals(scheme)
            && threads.equals("" + figure.threads())
            && paper.programs().entrySet().stream()
                .anyMatch(
                    program ->
                        program.getValue().contains(workload) && figure.covers(program.getKey()))) {
          return true;
        }
      }
    }
    return false;
  }

  private static List<Paper> read() {
    try (InputStream in = requireNonNull(Papers.class.getResourceAsStream("papers.toml"))) {
      TomlParseResult file = Toml.parse(in);
      if (file.hasErrors()) {
        throw new IllegalStateException("papers.toml: " + file.errors().get(0));
      }
      return list(file, "paper", TomlTable.class).stream().map(Papers::paper).toList();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static Paper paper(TomlTable paper) {
    List<Paper.Figure> figures = new ArrayList<>();
    for (TomlTable table : list(paper, "table", TomlTable.class)) {
      for (String metric : list(table, "metrics", String.class)) {
        figures.add(figure(paper, table, metric));
      }
    }
    TomlTable programs = paper.getTableOrEmpty("programs");
    return new Paper(
        text(paper, "name"),
        text(paper, "venue"),
        text(paper, "machine"),
        text(paper, "inputs"),
        text(paper, "averaging"),
        texts(paper.getTableOrEmpty("settings")),
        map(programs, program -> list(programs, program, String.class)),
        figures);
  }

  private static Paper.Figure figure(TomlTable paper, TomlTable table, String metric) {
    List<String> metrics = list(table, "metrics", String.class);
    Map<String, Paper.Printed> values = new LinkedHashMap<>();
    for (String row : text(table, "rows").lines().toList()) {
      String[] cells = row.split(" +", -1);
      if (cells.length != 1 + metrics.size()) {
        throw new IllegalStateException("papers.toml: this row does not fit its metrics: " + row);
      }
      values.put(cells[0], Paper.Printed.of(cells[1 + metrics.indexOf(metric)]));
    }
    TomlTable about = paper.getTableOrEmpty(List.of("metrics", metric));
    return new Paper.Figure(
        table.getString("scheme", () -> text(paper, "scheme")),
        metric,
        text(about, "label"),
        text(table, "source"),
        table.getLong("threads", () -> paper.getLong("threads", () -> 0)),
        Optional.ofNullable(about.getString("of"))
            .map(
                whole ->
                    new Paper.Whole(
                        whole,
                        about.getLong("per", () -> 100),
                        text(about, "noun"),
                        about.getBoolean("traffic", () -> false))),
        values,
        texts(table.getTableOrEmpty(List.of("causes", metric))));
  }

  private static String text(TomlTable table, String key) {
    return requireNonNull(table.getString(List.of(key)), "papers.toml lacks a " + key);
  }

  private static <T> List<T> list(TomlTable table, String key, Class<T> type) {
    return table.getArrayOrEmpty(List.of(key)).toList().stream().map(type::cast).toList();
  }

  private static Map<String, String> texts(TomlTable table) {
    return map(table, key -> text(table, key));
  }

  private static <T> Map<String, T> map(TomlTable table, Function<String, T> value) {
    Map<String, T> map = new LinkedHashMap<>();
    table.keySet().forEach(key -> map.put(key, value.apply(key)));
    return map;
  }
}
