package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.describe.Built.Listed;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.InstructionFacts.Hint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the hints on every instruction of a program with the comments in its source. */
class HintsTest {
  private static final Pattern MARKS = Pattern.compile("// +((load|store|spin)\\d|fence).*");
  private static final Pattern WIDTH = Pattern.compile("(\\w+) PTR");
  private static final Map<String, Integer> BYTES =
      Map.of("BYTE", 1, "WORD", 2, "DWORD", 4, "QWORD", 8, "XMMWORD", 16);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gcc -O0",
        "gcc -O2 -fno-ipa-icf",
        "gcc -O2 -fno-ipa-icf -fPIC",
        "clang -O0",
        "clang -O2"
      })
  void marksExactlyTheAtomicAccessesOfC(String compiler) throws Exception {
    Path source = Built.SOURCES.resolve("atomics.c");
    List<Listed> listed = list(compiler + " -g -fopenmp", source);
    assertThat(found(listed, source, each -> access(each, Hint.ATOMIC_SOURCE)))
        .containsExactlyElementsOf(expected(source));
  }

  @ParameterizedTest
  @ValueSource(strings = {"g++ -fno-ipa-icf", "clang++"})
  void marksExactlyTheInlinedAtomicAccessesOfCxx(String compiler) throws Exception {
    Path source = Built.SOURCES.resolve("atomics.cpp");
    List<Listed> listed = list(compiler + " -std=c++20 -O2 -g", source);
    assertThat(found(listed, source, HintsTest::atomicAccess))
        .containsExactlyElementsOf(expected(source));
    assertThat(listed)
        .filteredOn(each -> each.facts().hints().contains(Hint.ATOMIC_SOURCE))
        .extracting(Listed::symbol)
        .containsExactly("_Z7builtinv");
  }

  @ParameterizedTest
  @ValueSource(strings = {"g++", "clang++"})
  void marksTheAccessesInUnoptimisedAccessors(String compiler) throws Exception {
    List<Listed> listed = list(compiler + " -std=c++20 -g", Built.SOURCES.resolve("atomics.cpp"));
    // Not knowing the memory order, gcc stores with xchg.
    String stores = compiler.equals("g++") ? "" : " store1 store2 store4";
    assertThat(listed.stream().map(each -> access(each, Hint.ATOMIC_HEADER)))
        .filteredOn(mark -> !mark.isEmpty())
        .containsOnly(("load1 load2 load4" + stores).split(" "));
  }

  @Test
  void knowsTheStandardLibraryWithoutItsHeaders() throws Exception {
    Path source = Built.SOURCES.resolve("atomics.cpp");
    List<Listed> listed =
        list("g++ -std=c++20 -O2 -g -fno-ipa-icf -fdebug-prefix-map=/usr/=/absent/", source);
    assertThat(found(listed, source, HintsTest::atomicAccess))
        .containsExactlyElementsOf(expected(source));
  }

  @Test
  void readsSourceWithByteOrderMarkAndCarriageReturns() throws Exception {
    Path original = Built.SOURCES.resolve("atomics.c");
    Path source = folder.resolve("saved on windows.c");
    Files.copy(Built.SOURCES.resolve("include/wrappers.h"), folder.resolve("wrappers.h"));
    Files.writeString(source, "\ufeff" + Files.readString(original).replace("\n", "\r\n"));
    assertThat(found(list("gcc -g -fopenmp", source), source, HintsTest::atomicAccess))
        .containsExactlyElementsOf(expected(original));
  }

  @ParameterizedTest
  @ValueSource(strings = {"g++ -O0", "g++ -O2 -fno-ipa-icf", "clang++ -O0", "clang++ -O2"})
  void marksExactlyTheWaitsAndFences(String compiler) throws Exception {
    Path source = Built.SOURCES.resolve("spins.cpp");
    List<Listed> listed = list(compiler + " -g", source);
    Set<String> expected = expected(source);
    if (compiler.endsWith("-O0")) {
      // The load of std::atomic<bool> then has no frame in the program's source.
      expected.removeIf(mark -> mark.endsWith("spin1"));
      assertThat(listed)
          .filteredOn(each -> each.symbol().contains("St6atomicIbE"))
          .anyMatch(
              each -> each.facts().hints().containsAll(Set.of(Hint.ATOMIC_HEADER, Hint.SPIN_READ)));
    }
    assertThat(found(listed, source, HintsTest::waitOrFence)).containsExactlyElementsOf(expected);
  }

  @Test
  void marksTheFirstTestOfARotatedLoopEvenWhenStripped() throws Exception {
    Path binary = Built.compile(folder, "g++ -O2 -rdynamic -s", Built.SOURCES.resolve("spins.cpp"));
    try (Symbolizer symbolizer = Symbolizer.start(SourceSearch.NONE)) {
      assertThat(Built.list(symbolizer, binary))
          .filteredOn(each -> each.symbol().contains("sleeping") && each.text().contains("<ready"))
          .hasSize(2)
          .allMatch(each -> each.facts().hints().contains(Hint.SPIN_READ));
    }
  }

  private List<Listed> list(String compiler, Path source) throws Exception {
    try (Symbolizer symbolizer = Symbolizer.start(SourceSearch.NONE)) {
      return Built.list(symbolizer, Built.compile(folder, compiler, source));
    }
  }

  private static String atomicAccess(Listed each) {
    return access(each, Hint.ATOMIC_HEADER) + access(each, Hint.ATOMIC_SOURCE);
  }

  private static String access(Listed each, Hint hint) {
    if (!each.facts().hints().contains(hint)) {
      return "";
    }
    return (each.text().matches("mov\\w* +\\w+ PTR.*") ? "store" : "load") + size(each);
  }

  private static String waitOrFence(Listed each) {
    Set<Hint> hints = each.facts().hints();
    return hints.contains(Hint.SPIN_READ)
        ? "spin" + size(each)
        : hints.contains(Hint.FENCE) ? "fence" : "";
  }

  private static int size(Listed each) {
    Matcher width = WIDTH.matcher(each.text());
    return width.find() ? BYTES.get(width.group(1)) : 0;
  }

  private static Set<String> found(List<Listed> listed, Path source, Function<Listed, String> mark)
      throws Exception {
    List<String> lines = Files.readAllLines(source);
    Set<String> found = new TreeSet<>();
    for (Listed each : listed) {
      for (Frame frame : mark.apply(each).isEmpty() ? List.<Frame>of() : each.facts().frames()) {
        if (frame.file().equals(source.toString())) {
          boolean pragma = lines.get(frame.line() - 1).startsWith("#pragma");
          found.add((frame.line() + (pragma ? 1 : 0)) + " " + mark.apply(each));
        }
      }
    }
    return found;
  }

  private static Set<String> expected(Path source) throws Exception {
    List<String> lines = Files.readAllLines(source);
    Set<String> expected = new TreeSet<>();
    for (int i = 0; i < lines.size(); i++) {
      Matcher marks = MARKS.matcher(lines.get(i));
      if (marks.find()) {
        for (String mark : marks.group().substring(2).strip().split(" ")) {
          expected.add((i + 1) + " " + mark);
        }
      }
    }
    return expected;
  }
}
