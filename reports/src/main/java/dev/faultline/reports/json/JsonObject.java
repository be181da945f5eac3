package dev.faultline.reports.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.faultline.reports.text.Numbers;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** A JSON object, built field by field. Jackson's data binding would take too long to start. */
public final class JsonObject {
  static final JsonFactory FACTORY = new JsonFactory();

  /** That of a finding in report.json, and of a result in SARIF. */
  private static final int LIST_INDENT = 4;

  private final Map<String, Object> fields = new LinkedHashMap<>();

  /** The value is text, a number, a boolean, an enum constant, an object, or a list of these. */
  public JsonObject with(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Adds an array whose items are converted one at a time, as they are written. */
  public <T> JsonObject with(String name, List<T> items, Function<T, Object> convert) {
    Iterable<Object> converted = () -> items.stream().map(convert).iterator();
    return with(name, converted);
  }

  public void writeIndented(Writer out) throws IOException {
    JsonGenerator json = FACTORY.createGenerator(out).setPrettyPrinter(new DefaultPrettyPrinter());
    write(this, json);
    json.flush();
    out.write('\n');
  }

  /** The room that it takes in a report's long lists. */
  long bytesInReport() {
    StringWriter out = new StringWriter();
    try {
      writeIndented(out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    String text = out.toString();
    return text.getBytes(StandardCharsets.UTF_8).length + LIST_INDENT * text.lines().count();
  }

  public String compact() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      write(this, json);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private static void write(Object value, JsonGenerator json) throws IOException {
    if (value instanceof JsonObject object) {
      json.writeStartObject();
      for (Map.Entry<String, Object> field : object.fields.entrySet()) {
        json.writeFieldName(field.getKey());
        write(field.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof Iterable<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof Double number) {
      json.writeNumber(Numbers.exact(number));
    } else if (value instanceof Number number) {
      json.writeNumber(number.longValue());
    } else if (value instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (value instanceof Enum<?> constant) {
      json.writeString(constant.name().toLowerCase(Locale.ROOT));
    } else {
      json.writeString((String) value);
    }
  }
}
