package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.describe.Built.Listed;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.MemoryOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Debug information and sources are found in all their forms, and otherwise the gap is named. */
class EvidenceSearchTest {
  private static final String SOURCE =
      """
      #include <post.h>
      struct box { long letter; int full; };
      static inline void mark(struct box *box) {
        POST(box->full, 0x5eed);
      }
      void post(struct box *box) {
        mark(box);
      }
      """;

  @TempDir Path folder;
  private Path source;

  @BeforeEach
  void write() throws Exception {
    source = Files.createDirectories(folder.resolve("project/src")).resolve("post.c");
    Files.writeString(source, SOURCE);
    Files.writeString(
        Files.createDirectories(folder.resolve("project/include")).resolve("post.h"),
        "#define POST(x, v) __atomic_store_n(&(x), v, __ATOMIC_RELEASE)\n");
    Files.writeString(folder.resolve("main.c"), "int main(void) { return 0; }\n");
  }

  @Test
  void readsSectionsThatAreCompressedWithZstd() throws Exception {
    build("gcc -g");
    Built.run(folder, "objcopy --compress-debug-sections=zstd program");
    assertThat(Built.run(folder, "readelf -t program")).contains("ZSTD");
    assertKnown(store(SourceSearch.NONE));

    Built.run(folder, "objcopy --only-keep-debug program symbols");
    Built.run(folder, "objcopy --strip-all --add-gnu-debuglink=symbols program");
    assertKnown(store(SourceSearch.NONE));
    Files.delete(folder.resolve("symbols"));
    assertThat(store(SourceSearch.NONE).gap()).isEqualTo(Gap.NO_DEBUG_FILE);
  }

  @ParameterizedTest
  @CsvSource({"gcc -gdwarf-4,dwp", "gcc -gdwarf-5,llvm-dwp", "clang -gdwarf-5,llvm-dwp"})
  void readsAPackageOfSplitUnits(String compiler, String packer) throws Exception {
    Built.run(folder, compiler + " -O2 -gsplit-dwarf -c -Iproject/include main.c", source);
    Built.run(folder, "gcc main.o post.o -o program");
    Built.run(folder, packer + " main.dwo post.dwo -o program.dwp");
    Files.delete(folder.resolve("main.dwo"));
    Files.delete(folder.resolve("post.dwo"));
    assertKnown(store(SourceSearch.NONE));
    Files.delete(folder.resolve("program.dwp"));
    assertThat(store(SourceSearch.NONE).gap()).isEqualTo(Gap.NO_SPLIT_DEBUG_INFO);
  }

  @Test
  void namesDebugInformationThatCannotBeRead() throws Exception {
    build("gcc -g");
    Files.writeString(folder.resolve("junk"), "no DWARF, however long one looks at it");
    Built.run(folder, "objcopy --update-section .debug_info=junk program");
    assertThat(store(SourceSearch.NONE).gap()).isEqualTo(Gap.UNREADABLE_DEBUG_INFO);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/built/elsewhere", "relative"})
  void findsRemappedSourcesAndTheirHeaders(String prefix) throws Exception {
    build("gcc -g -ffile-prefix-map=" + folder + "=" + prefix);
    assertThat(store(SourceSearch.NONE).gap()).isEqualTo(Gap.NO_SOURCE);
    assertKnown(store(new SourceSearch(List.of(folder.resolve("project").toString()), List.of())));
    assertKnown(
        store(
            new SourceSearch(
                List.of(), List.of(new SourceSearch.Prefix(prefix, folder.toString())))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gcc -g", "clang -g"})
  void noticesEditsAndTakesTheVersionThatFits(String compiler) throws Exception {
    build(compiler);
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
    InstructionFacts newer = store(SourceSearch.NONE);
    assertThat(newer.gap()).isEqualTo(Gap.CHANGED_SOURCE);
    assertThat(newer.hints()).contains(Hint.ATOMIC_SOURCE);
    assertThat(newer.order()).isEqualTo(MemoryOrder.UNKNOWN);

    Files.writeString(source, "// A new first line.\n" + SOURCE);
    Files.setLastModifiedTime(source, FileTime.fromMillis(0));
    assertThat(store(SourceSearch.NONE).gap()).isEqualTo(Gap.CHANGED_SOURCE);

    source = Files.createDirectories(folder.resolve("project/old")).resolve("post.c");
    Files.writeString(source, SOURCE);
    assertKnown(store(new SourceSearch(List.of(source.getParent().toString()), List.of())));
  }

  private void assertKnown(InstructionFacts store) {
    assertThat(store.gap()).isEqualTo(Gap.NONE);
    assertThat(store.frames()).extracting(Frame::line).containsExactly(4, 7);
    assertThat(store.frames().get(0).file()).isEqualTo(source.toString());
    assertThat(store.order()).isEqualTo(MemoryOrder.RELEASE);
    assertThat(store.member()).isEqualTo("box->full");
  }

  private void build(String compiler) throws Exception {
    Built.run(folder, compiler + " -O2 -Iproject/include main.c -o program", source);
  }

  private InstructionFacts store(SourceSearch search) throws Exception {
    try (Symbolizer symbolizer = Symbolizer.start(search)) {
      return Built.list(symbolizer, folder.resolve("program")).stream()
          .filter(each -> each.text().contains(",0x5eed"))
          .map(Listed::facts)
          .findFirst()
          .orElseThrow();
    }
  }
}
