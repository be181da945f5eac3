package dev.faultline.reports.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.faultline.reports.text.Numbers;
import dev.faultline.trace.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;

/** A value in a report.json. Asking for what it lacks throws an IllegalArgumentException. */
record Node(String scalar, Map<String, Node> fields, List<Node> items) {
  private static final long MAX_FILE_BYTES = 1L << 30;

  /**
   * Reads a report, and gives what {@code convert} makes of it.
   *
   * @param isSkipped tells by name which arrays are not needed, and so never held in memory
   * @throws IOException with a message that can follow the file's name
   */
  static <T> T read(Path file, Predicate<String> isSkipped, Function<Node, T> convert)
      throws IOException {
    if (Files.size(file) > MAX_FILE_BYTES) {
      throw new IOException("it is larger than the limit of 1 GiB");
    }
    try (JsonParser json = JsonObject.FACTORY.createParser(TextFiles.open(file))) {
      Node report = json.nextToken() == JsonToken.START_OBJECT ? parse(json, isSkipped) : null;
      if (report == null || !report.has("schema_version")) {
        throw new IOException("it is not a report.json that Faultline wrote");
      }
      if (json.nextToken() != null) {
        throw new IOException("it has more text after the report's end");
      }
      if (report.number("schema_version") != JsonReport.SCHEMA_VERSION) {
        throw new IOException("it has another schema version");
      }
      return convert.apply(report);
    } catch (JsonProcessingException malformed) {
      String line =
          malformed.getLocation() == null ? "" : " at line " + malformed.getLocation().getLineNr();
      throw new IOException("it is not valid JSON" + line, malformed);
    } catch (IllegalArgumentException malformed) {
      throw unreadable(malformed);
    }
  }

  static IOException unreadable(IllegalArgumentException malformed) {
    boolean isNumber = malformed instanceof NumberFormatException;
    return new IOException(
        isNumber ? "it has a malformed number" : malformed.getMessage(), malformed);
  }

  private static Node parse(JsonParser json, Predicate<String> isSkipped) throws IOException {
    if (json.hasToken(JsonToken.START_OBJECT)) {
      Map<String, Node> fields = new HashMap<>();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        if (json.nextToken() == JsonToken.START_ARRAY && isSkipped.test(name)) {
          json.skipChildren();
        } else {
          fields.put(name, parse(json, isSkipped));
        }
      }
      return new Node("", fields, List.of());
    }
    if (json.hasToken(JsonToken.START_ARRAY)) {
      List<Node> items = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        items.add(parse(json, isSkipped));
      }
      return new Node("", Map.of(), items);
    }
    return new Node(json.getText(), Map.of(), List.of());
  }

  boolean has(String name) {
    return fields.containsKey(name);
  }

  Node get(String name) {
    Node field = fields.get(name);
    if (field == null) {
      throw new IllegalArgumentException("it lacks the field " + name);
    }
    return field;
  }

  <T> List<T> list(String name, Function<Node, T> convert) {
    return get(name).items.stream().map(convert).toList();
  }

  String text(String name) {
    return get(name).scalar;
  }

  String textOr(String name, String otherwise) {
    return has(name) ? text(name) : otherwise;
  }

  List<String> texts(String name) {
    return list(name, Node::scalar);
  }

  boolean isTrue(String name) {
    return Boolean.parseBoolean(text(name));
  }

  double number(String name) {
    double number = Double.parseDouble(text(name));
    if (!Double.isFinite(number)) {
      throw new NumberFormatException();
    }
    return number;
  }

  OptionalDouble optionalNumber(String name) {
    return has(name) ? OptionalDouble.of(number(name)) : OptionalDouble.empty();
  }

  int integer(String name) {
    return Integer.parseInt(text(name));
  }

  List<Integer> integers(String name) {
    return list(name, item -> Integer.valueOf(item.scalar));
  }

  long whole(String name) {
    return Long.parseLong(text(name));
  }

  long hex(String name) {
    return Numbers.parseHex(text(name));
  }

  <E extends Enum<E>> E constant(String name, Class<E> type) {
    String spelled = text(name).replace('-', '_');
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> constant.name().equalsIgnoreCase(spelled))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("it has an unknown " + name));
  }
}
