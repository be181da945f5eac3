package dev.faultline.reports.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;

/**
 * The figures in a report.json, read back without the findings, which may be many.
 *
 * @param changedSettings those that do not have their default values
 * @param parallelism empty in a report of a release that did not measure it
 */
public record SavedReport(
    String verdict,
    OptionalDouble parallelism,
    String machine,
    int cores,
    double instructions,
    Map<String, String> changedSettings,
    List<String> caveats,
    List<Scheme> schemes) {
  private static final Set<String> SKIPPED_ARRAYS =
      Set.of("sites", "findings", "shared_lines", "false_sharing", "synchronisation");

  /** One scheme's figures. */
  public record Scheme(
      SchemeInfo info,
      double exceptions,
      double sites,
      List<Metric> metrics,
      List<Traffic> traffic) {}

  public Scheme scheme(String id) {
    return schemes.stream()
        .filter(scheme -> scheme.info().id().equals(id))
        .findFirst()
        .orElseThrow();
  }

  public static SavedReport read(Path file) throws IOException {
    try (JsonParser json = JsonObject.FACTORY.createParser(Files.newInputStream(file))) {
      json.nextToken();
      Node report = node(json);
      if (report.number("schema_version") != JsonReport.SCHEMA_VERSION) {
        throw new IOException("it has another schema version");
      }
      List<String> caveats = new ArrayList<>(report.texts("caveats"));
      List<Scheme> schemes = new ArrayList<>();
      for (Node scheme : report.get("schemes").items) {
        schemes.add(scheme(scheme));
        scheme.texts("caveats").forEach(caveat -> caveats.add(scheme.text("id") + ": " + caveat));
      }
      Map<String, String> changed = new TreeMap<>();
      for (Node setting : report.get("run").get("settings").items) {
        if (!Boolean.parseBoolean(setting.text("default"))) {
          changed.put(setting.text("key"), setting.text("value"));
        }
      }
      return new SavedReport(
          report.text("verdict"),
          report.get("run").optionalNumber("parallelism"),
          report.get("run").textOr("machine", Analysis.Run.PAPERS_MACHINES),
          Integer.parseInt(report.get("run").textOr("cores", "1")),
          report.get("run").number("instructions"),
          changed,
          caveats,
          schemes);
    } catch (IllegalArgumentException malformed) {
      throw new IOException(malformed.getMessage(), malformed);
    }
  }

  private static Scheme scheme(Node scheme) {
    return new Scheme(
        new SchemeInfo(
            scheme.text("id"),
            scheme.text("title"),
            scheme.text("paper"),
            scheme.text("raises_on"),
            Boolean.parseBoolean(scheme.text("yardstick")),
            scheme.texts("limits")),
        scheme.number("exceptions"),
        scheme.number("sites"),
        scheme.get("metrics").items.stream().map(SavedReport::metric).toList(),
        scheme.get("traffic").items.stream().map(SavedReport::traffic).toList());
  }

  private static Metric metric(Node metric) {
    return new Metric(
        metric.text("name"),
        metric.text("label"),
        metric.number("value"),
        metric.number("interval"),
        metric.text("unit"),
        metric.text("meaning"),
        new MetricGroup(
            metric.text("group"), MetricGroup.Layout.valueOf(metric.constant("layout"))),
        Metric.Role.valueOf(metric.constant("role")),
        Metric.Basis.valueOf(metric.textOr("basis", "exact").toUpperCase(Locale.ROOT)));
  }

  private static Traffic traffic(Node traffic) {
    return new Traffic(
        traffic.text("class"),
        traffic.text("meaning"),
        Long.parseLong(traffic.text("messages")),
        Long.parseLong(traffic.text("bytes")),
        Long.parseLong(traffic.text("baseline_bytes")),
        traffic.number("overhead_percent"),
        traffic.optionalNumber("interval").orElse(0));
  }

  private static Node node(JsonParser json) throws IOException {
    Node node = new Node(String.valueOf(json.getText()), new HashMap<>(), new ArrayList<>());
    if (json.hasToken(JsonToken.START_OBJECT)) {
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        if (json.nextToken() == JsonToken.START_ARRAY && SKIPPED_ARRAYS.contains(name)) {
          json.skipChildren();
        } else {
          node.fields.put(name, node(json));
        }
      }
    } else if (json.hasToken(JsonToken.START_ARRAY)) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        node.items.add(node(json));
      }
    }
    return node;
  }

  private record Node(String scalar, Map<String, Node> fields, List<Node> items) {
    Node get(String name) {
      Node field = fields.get(name);
      if (field == null) {
        throw new IllegalArgumentException("it lacks the field " + name);
      }
      return field;
    }

    String text(String name) {
      return get(name).scalar;
    }

    String textOr(String name, String otherwise) {
      return fields.containsKey(name) ? text(name) : otherwise;
    }

    List<String> texts(String name) {
      return get(name).items.stream().map(Node::scalar).toList();
    }

    double number(String name) {
      return Double.parseDouble(text(name));
    }

    OptionalDouble optionalNumber(String name) {
      return fields.containsKey(name) ? OptionalDouble.of(number(name)) : OptionalDouble.empty();
    }

    String constant(String name) {
      return text(name).toUpperCase(Locale.ROOT);
    }
  }
}
