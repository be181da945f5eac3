package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Makes the edits that the cures ask for, with the code that they quote, and checks again. */
class CuresIT {
  private static final Path SOURCES =
      Workbench.ROOT.resolve("analyzer/src/test/resources/dev/faultline/analyzer/cli");

  private static final Pattern CASE =
      Pattern.compile(
          "(?s)\"variable\" : \"([^\"]*)\",\\s*\"misses\".*?\"worth_fixing\" : (\\w+).*?\"advice\" : \"([^\"]*)\"");

  private Workbench bench;
  private Path source;
  private Map<String, String> advice;
  private final StringBuilder edits = new StringBuilder();

  @BeforeEach
  void makeBench(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @Test
  void eachCureCompilesAsCAndEndsTheSharing() throws IOException {
    source = SOURCES.resolve("layouts.c");
    advice = check("-std=gnu11");
    wrap("ints", "ints", "int");
    wrap("pool", "inner", "int");
    wrap("locks", "locks", "pthread_mutex_t");
    wrap("stack of thread 0", "locals", "int");
    wrap(blockFrom("heap_ints = heap"), "heap_ints", "int");
    allocate(blockFrom("heap_ints = heap"), "heap_ints");
    align(advice.containsKey("sent") ? "sent" : "received", "globals", "each definition");
    align("stats", "stats", "the member `misses`");
    align(blockFrom("heap_stats = heap"), "heap_stats", "the member `tail`");
    allocate(blockFrom("heap_stats = heap"), "heap_stats");
    allocate(blockFrom("blocks[i] = "), "blocks");
    align("grid", "grid", "the array's declaration");
    align("turns", "turns", "the array's declaration");
    assertThat(List.of(advice.get("grid"), advice.get("turns")))
        .allMatch(text -> text.contains("one contiguous share that is a multiple of 64 bytes"));
    assertThat(check("-std=gnu11", cures())).isEmpty();
  }

  @Test
  void eachCureCompilesAsCppAndEndsTheSharing() throws IOException {
    source = SOURCES.resolve("layouts.cpp");
    advice = check("-std=c++17");
    wrap("ints", "ints", "Counter");
    wrap(blockFrom("> elements("), "elements", "Counter");
    wrap(blockFrom("new objects_type"), "objects", "Counter");
    wrap(blockFrom("nodes[id]"), "nodes", "Counter");
    wrap(blockFrom("make_shared<owned"), "owned", "Counter");
    align(blockFrom("make_shared<Stats"), "stats", "");
    allocate(blockFrom(": arrays)"), "arrays");
    assertThat(advice.get(blockFrom(": rows)"))).contains("`reserve` 64 bytes more");
    assertThat(advice.get(blockFrom("> grid("))).contains("64 unused bytes between the shares");
    assertThat(check("-std=c++17", cures())).isEmpty();
  }

  /** The advice on each variable that is worth fixing. */
  private Map<String, String> check(String... flags) {
    Path program = bench.build(source, flags);
    bench.faultline("check", "--sharing", "--out", "out", "--", program).expectSuccess();
    Map<String, String> found = new HashMap<>();
    Matcher each = CASE.matcher(bench.read("out/report.json"));
    while (each.find()) {
      if (each.group(2).equals("true")) {
        found.putIfAbsent(each.group(1), each.group(3));
      }
    }
    return found;
  }

  private void wrap(String variable, String name, String type) {
    String struct = quoted(variable, "T in `([^`]+);`");
    edits.append(
        "typedef %s %s_type;\n"
            .formatted(
                struct.replaceAll("[Pp]added", name + "_padded").replace(" T ", " " + type + " "),
                name));
  }

  private void align(String variable, String name, String place) {
    String specifier = quoted(variable, "ut `([^`]+)` before " + Pattern.quote(place));
    edits.append("#define %s_align %s\n".formatted(name, specifier));
  }

  private void allocate(String variable, String name) {
    String call = quoted(variable, "with `([^`]+)`, with the size rounded up to a multiple of 64");
    edits.append(
        "#define %s_allocate(bytes) %s\n"
            .formatted(name, call.replace("size", "((bytes) + 63) / 64 * 64")));
  }

  private String quoted(String variable, String pattern) {
    assertThat(advice).containsKey(variable);
    Matcher code = Pattern.compile(pattern).matcher(advice.get(variable));
    assertThat(code.find()).as(advice.get(variable)).isTrue();
    return code.group(1);
  }

  private String blockFrom(String code) throws IOException {
    String text = Files.readString(source);
    long line = text.substring(0, text.indexOf(code) + 1).lines().count();
    return "heap block from " + source.getFileName() + ":" + line;
  }

  private String cures() {
    return "-DCURES=\"" + bench.write("cures.h", edits.toString()) + "\"";
  }
}
