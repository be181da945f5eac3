package dev.faultline.analyzer.describe.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.MemoryOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The source readers get seeded mutations of the samples, and neither throw nor hang. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedSourceTest {
  private static final Unit UNIT =
      new Unit(0, true, "", false, "", List.of(), List.of(), Set.of("full"), Set.of("box", "p"));
  private static final List<String> SPLINTERS =
      List.of(
          "(",
          ")",
          "[",
          "]",
          "{",
          "}",
          ",",
          "\"",
          "'",
          "\\",
          "\\\n",
          "\n",
          "/*",
          "//",
          "#",
          "##",
          "...",
          "->",
          ".",
          "*",
          "&",
          "\0",
          "\u00ff",
          "\n#define ",
          "\n#define box(",
          "\n#include \"",
          "\n#pragma omp atomic ",
          "__atomic_load_n(",
          "atomic_thread_fence(",
          "load(");

  @TempDir Path folder;
  private final Set<MemoryOrder> orders = EnumSet.noneOf(MemoryOrder.class);
  private int operations;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "analyzer/src/test/resources/symbols/atomics.c",
        "sample-traces/verdicts/ok-atomic-builtins.c",
        "sample-traces/verdicts/ok-memory-orders.c",
        "sample-traces/verdicts/ok-memory-orders.cpp"
      })
  void readsMutationsOfASample(String sample) throws Exception {
    String whole = Files.readString(Workbench.ROOT.resolve(sample), ISO_8859_1);
    Random random = new Random(1);
    for (int round = 0; round < Integer.getInteger("mutations", 25); round++) {
      StringBuilder text = new StringBuilder(whole);
      for (int edits = 1 + random.nextInt(60); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(4), SPLINTERS.get(random.nextInt(SPLINTERS.size())));
      }
      readEverywhere(text.substring(0, text.length() - random.nextInt(text.length() / 4)));
    }
    assertThat(orders).contains(MemoryOrder.RELEASE, MemoryOrder.UNKNOWN);
  }

  @Test
  void expandsOnlyPartOfAMacroThatDoublesAtEachLevel() throws Exception {
    StringBuilder text = new StringBuilder("#define M0(x) __atomic_load_n(x, 0) M99(x x)\n");
    for (int level = 1; level < 100; level++) {
      text.append("#define M%d(x) M%d(x x) M%2$d(x x)\n".formatted(level, level - 1));
    }
    readEverywhere(text + "M1(box) M99(box)\n" + "M1(".repeat(300) + ")".repeat(300));
    assertThat(operations).isPositive();
  }

  private void readEverywhere(String contents) throws Exception {
    String path = Files.writeString(folder.resolve("damaged.c"), contents, ISO_8859_1).toString();
    BuiltSources sources =
        new BuiltSources(new SourceFiles(List.of()), SourceSearch.NONE, null, folder.toFile());
    SourceOrders reader = new SourceOrders(sources);
    SourceText text = sources.text(path);
    Macros macros = sources.macros(path, UNIT);
    for (int line = 1; text.hasLine(line); line++) {
      List<Token> tokens = text.tokens(line, line);
      operations += Operations.in(macros.expand(tokens, path), UNIT).size();
      for (Token token : tokens.subList(0, Math.min(tokens.size(), 6))) {
        Frame frame = new Frame("f", path, line, token.offset() - text.startOf(line) + 1, false);
        macros.leadsTo(token.text(), path, Fences::isName);
        orders.add(reader.ofBuiltin(frame, UNIT, true, "full", Map.of(), false));
        orders.add(reader.ofLibraryCall(frame, UNIT, "fetch_add", Map.of(), false));
        reader.showsPlainAccess(frame, UNIT, "box");
      }
    }
  }
}
