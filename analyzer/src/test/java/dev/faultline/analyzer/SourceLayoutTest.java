package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A reader can tell a package and a class from its name. */
class SourceLayoutTest {
  private static final String PACKAGE_INFO = "package-info.java";

  @Test
  void everyPackageSaysItsJob() throws IOException {
    List<Path> packages = sources("main").stream().map(Path::getParent).distinct().toList();
    assertThat(packages)
        .isNotEmpty()
        .allSatisfy(
            folder ->
                assertThat(folder.resolve(PACKAGE_INFO))
                    .content()
                    .containsPattern("(?s)^/\\*\\*.{20,}\\.\\s+\\*/"));
  }

  @Test
  void noClassNameIsUsedTwice() throws IOException {
    assertThat(
            Stream.concat(sources("main").stream(), sources("test").stream())
                .map(file -> file.getFileName().toString())
                .filter(name -> !name.equals(PACKAGE_INFO)))
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  private static List<Path> sources(String kind) throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : List.of("trace-format", "hwmodels", "reports", "analyzer")) {
      try (Stream<Path> files =
          Files.walk(Workbench.ROOT.resolve(Path.of(module, "src", kind, "java")))) {
        files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
      }
    }
    return sources;
  }
}
