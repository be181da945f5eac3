package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.text.Numbers;
import dev.faultline.trace.text.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads from exceptions.csv the findings that report.json left out. They have no call stacks, and
 * take what else they lack from the kept findings of the same kind and variable.
 */
final class LeftOutRows {
  private static final Pattern WITH_OFFSET = Pattern.compile("(?s)(.*)\\+(\\d{1,18})");

  private final Map<Integer, Finding> keptByRow;
  private final long expected;
  private final Map<String, Variable> variables = new HashMap<>();
  private final Map<String, String> meanings = new HashMap<>();

  LeftOutRows(Map<Integer, Finding> keptByRow, long expected) {
    this.keptByRow = keptByRow;
    this.expected = expected;
    for (Finding finding : keptByRow.values()) {
      variables.putIfAbsent(finding.variable().name(), finding.variable());
      meanings.putIfAbsent(finding.kind().name(), finding.kind().meaning());
    }
  }

  /** Gives each finding with its scheme's id. */
  void read(Path table, BiConsumer<String, Finding> found) throws IOException {
    int rows = 0;
    CSVFormat format = CSVFormat.RFC4180.builder().setHeader().setIgnoreEmptyLines(true).get();
    try (CSVParser parser = format.parse(TextFiles.open(table))) {
      for (CSVRecord row : parser) {
        Finding kept = keptByRow.get(++rows);
        if (kept == null) {
          found.accept(row.get("scheme"), finding(row));
        } else if (kept.access().pc() != Numbers.parseHex(row.get("pc"))) {
          throw mismatch(null);
        }
      }
    } catch (IOException | UncheckedIOException | IllegalArgumentException failure) {
      throw mismatch(failure);
    }
    if (rows != keptByRow.size() + expected) {
      throw mismatch(null);
    }
  }

  /** The variable that a {@link Variable#label} stands for. */
  static Variable labelled(String label, Map<String, Variable> byName) {
    Matcher parts = WITH_OFFSET.matcher(label);
    boolean hasOffset = parts.matches();
    String name = hasOffset ? parts.group(1) : label;
    Variable like = byName.getOrDefault(name, Variable.UNKNOWN);
    long offset = hasOffset ? Long.parseLong(parts.group(2)) : 0;
    return new Variable(like.kind(), name, offset, like.size(), like.allocation(), like.system());
  }

  private Finding finding(CSVRecord row) {
    String kind = row.get("kind");
    AccessSite access = site(row, "");
    AccessSite other = site(row, "other_");
    List<Finding.Related> lockOrder =
        Arrays.stream(row.get("lock_order").split(" before "))
            .filter(place -> !place.isEmpty())
            .map(LeftOutRows::lockPlace)
            .toList();
    Finding finding =
        new Finding(
            new ExceptionKind(
                kind,
                meanings.getOrDefault(kind, kind),
                Boolean.parseBoolean(row.get("predicted"))),
            Long.parseLong(row.get("count")),
            Numbers.parseHex(row.get("address")),
            Integer.parseInt(row.get("size")),
            labelled(row.get("variable"), variables),
            access,
            other,
            Stream.of(access.thread(), other.thread())
                .filter(id -> id >= 0)
                .distinct()
                .sorted()
                .toList(),
            new Finding.Timeline(0, 0, false, 0),
            lockOrder,
            List.of(),
            row.get("member"),
            "",
            Circumstances.NONE);
    return row.get("uncertain").isEmpty() ? finding : finding.doubted(row.get("uncertain"));
  }

  private static AccessSite site(CSVRecord row, String side) {
    int line = Integer.parseInt(row.get(side + "line"));
    SourceFrame frame =
        new SourceFrame(
            row.get(side + "function"), row.get(side + "file"), line, 0, "", 0, false, false);
    int thread = Integer.parseInt(row.get(side + "thread"));
    return new AccessSite(
        thread, Numbers.parseHex(row.get(side + "pc")), frame, List.of(), List.of());
  }

  private static Finding.Related lockPlace(String place) {
    SourceFrame frame = new SourceFrame(place, "", 0, 0, "", 0, false, false);
    return new Finding.Related(
        "a lock changed hands here, which hid the race",
        new AccessSite(-1, 0, frame, List.of(), List.of()));
  }

  private static IOException mismatch(@Nullable Exception cause) {
    return new IOException(
        "it leaves findings to the exceptions.csv beside it, which is missing or was changed",
        cause);
  }
}
