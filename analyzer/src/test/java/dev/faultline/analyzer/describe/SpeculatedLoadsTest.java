package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.describe.Built.Listed;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.code.InstructionFacts.Hint;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpeculatedLoadsTest {
  @ParameterizedTest
  @CsvSource({
    "gcc -O2, gcc_picks_a_member",
    "clang -O2, clang_joins_two_tests clang_hoists_from_a_loop"
  })
  void marksOnlyLoadsThatComeAheadOfTheirConditions(
      String compiler, String expected, @TempDir Path folder) throws Exception {
    Path library =
        Built.compile(
            folder,
            compiler + " -g -shared -fPIC -fvisibility=hidden",
            Built.SOURCES.resolve("speculation.c"));
    try (Symbolizer symbolizer = Symbolizer.start(SourceSearch.NONE)) {
      assertThat(Built.list(symbolizer, library))
          .filteredOn(each -> each.facts().hints().contains(Hint.SPECULATED))
          .extracting(Listed::symbol)
          .contains(expected.split(" "))
          .noneMatch(function -> function.startsWith("never_"));
    }
  }
}
