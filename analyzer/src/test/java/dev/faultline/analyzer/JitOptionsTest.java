package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java ignores an option that names a method which is gone, and only gets slower. */
class JitOptionsTest {
  private static final Pattern METHOD =
      Pattern.compile("-XX:CompileCommand=\\w+,\\*(?:\\.(\\w+))?::(\\w+|\\*)");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter().importPackages("dev.faultline");

  @ParameterizedTest
  @ValueSource(strings = {"jit.options", "quick-jit.options"})
  void everyMethodThatTheyNameExists(String file) throws IOException {

    List<String> commands =
        Files.readAllLines(Workbench.ROOT.resolve("config").resolve(file)).stream()
            .filter(line -> line.contains("CompileCommand") && !line.endsWith("=quiet"))
            .toList();

    assertThat(commands)
        .isNotEmpty()
        .allSatisfy(
            command -> {
              Matcher named = METHOD.matcher(command);
              assertThat(named.matches()).as(command).isTrue();
              assertThat(
                      PRODUCT.stream()
                          .filter(
                              type ->
                                  named.group(1) == null
                                      || type.getSimpleName().equals(named.group(1)))
                          .flatMap(type -> type.getMethods().stream())
                          .anyMatch(
                              method ->
                                  named.group(2).equals("*")
                                      || method.getName().equals(named.group(2))))
                  .as(command)
                  .isTrue();
            });
  }
}
