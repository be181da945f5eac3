package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.x86.NativeFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cache of an installed library's facts saves work, and never changes an answer. */
class LibraryCacheTest {
  private static final Path LIBRARY = Path.of("/usr/lib/x86_64-linux-gnu/libzstd.so.1");
  private static final long[] ADDRESSES =
      LongStream.range(0, 200).map(i -> 0x6000 + 97 * i).toArray();

  @TempDir Path folder;

  @Test
  void aSecondRunReadsWhatTheFirstStoredAndAddsToIt() throws IOException {
    describe(folder, Arrays.copyOf(ADDRESSES, 100));
    long firstSize = Files.size(stored());
    assertThat(describe(folder, ADDRESSES)).isEqualTo(describe(null, ADDRESSES));
    assertThat(Files.size(stored())).isGreaterThan(firstSize);

    Object file = Files.getAttribute(stored(), "fileKey");
    assertThat(describe(folder, ADDRESSES)).isEqualTo(describe(null, ADDRESSES));
    assertThat(Files.getAttribute(stored(), "fileKey")).as("nothing was new").isEqualTo(file);
  }

  @Test
  void aDamagedCacheIsReplaced() throws IOException {
    List<Object> right = describe(folder, ADDRESSES);
    byte[] whole = Files.readAllBytes(stored());
    byte[] flipped = whole.clone();
    flipped[whole.length / 2] ^= 1;

    for (byte[] damaged : List.of(new byte[0], Arrays.copyOf(whole, whole.length / 2), flipped)) {
      Files.write(stored(), damaged);
      assertThat(describe(folder, ADDRESSES)).isEqualTo(right);
      assertThat(stored()).hasBinaryContent(whole);
    }
  }

  @Test
  void aCacheThatCannotBeWrittenOnlyCostsTime() throws IOException {
    Path notAFolder = Files.writeString(folder.resolve("file"), "kept");

    assertThat(describe(notAFolder.resolve("cache"), ADDRESSES))
        .isEqualTo(describe(null, ADDRESSES));
    assertThat(notAFolder).hasContent("kept");
  }

  private Path stored() {
    assertThat(folder.toFile().list()).hasSize(1);
    return folder.toFile().listFiles()[0].toPath();
  }

  private List<Object> describe(Path cache, long[] addresses) {
    try (Symbolizer symbolizer =
        new Symbolizer(
            NativeFolder.path(),
            folder.resolve("no-debug-files"),
            SourceSearch.NONE,
            List.of(),
            cache)) {
      return List.of(symbolizer.describeFile(LIBRARY), symbolizer.describe(LIBRARY, addresses));
    }
  }
}
