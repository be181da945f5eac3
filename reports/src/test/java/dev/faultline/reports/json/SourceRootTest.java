package dev.faultline.reports.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SourceRootTest {
  @TempDir Path folder;

  @Test
  void aPathFromTheBuildFolderStartsAtTheCheckout() throws IOException {
    for (String made : List.of("repo/.git", "repo/lib/build", "repo/lib/src")) {
      Files.createDirectories(folder.resolve(made));
    }
    Files.createFile(folder.resolve("repo/lib/src/flag.c"));
    Files.createFile(folder.resolve("outside.c"));
    SourceRoot root = SourceRoot.around(folder.resolve("repo/lib/build"));

    assertThat(root.artifact("../gone/a b.c").compact())
        .isEqualTo("{\"uri\":\"gone/a%20b.c\",\"uriBaseId\":\"%SRCROOT%\"}");
    assertThat(root.definition()).isEmpty();
    assertThat(root.artifact("../src/flag.c").compact())
        .isEqualTo("{\"uri\":\"lib/src/flag.c\",\"uriBaseId\":\"%SRCROOT%\"}");
    assertThat(root.definition().orElseThrow().compact()).contains("file://" + folder + "/repo/\"");
    assertThat(root.artifact("../../../outside.c").compact())
        .isEqualTo("{\"uri\":\"file://" + folder + "/outside.c\"}");
  }
}
