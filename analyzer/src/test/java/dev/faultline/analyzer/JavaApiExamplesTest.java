package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.Trace;
import dev.faultline.trace.text.TextTrace;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the examples of docs/java-api.md. */
class JavaApiExamplesTest {
  private static final String TRACE =
      "T0|w(x)|a.c:1\nT0|w(y)|a.c:1\nT1|r(y)|a.c:2\nT1|w(x)|a.c:3\n";

  @TempDir Path folder;

  private Class<?> example(String name) throws Exception {
    String page = Files.readString(Workbench.ROOT.resolve("docs/java-api.md"));
    Matcher code = Pattern.compile("```java\n([^`]*class " + name + "[^`]*)```").matcher(page);
    assertThat(code.find()).isTrue();
    Path source = Files.writeString(folder.resolve(name + ".java"), code.group(1));
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, source.toString()))
        .isZero();
    return new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())
        .loadClass(name);
  }

  @Test
  void readsATrace() throws Exception {
    Object writes =
        example("WritesByLine")
            .getMethod("count", Trace.class)
            .invoke(null, TextTrace.parse(TRACE));
    assertThat(writes).isEqualTo(Map.of("a.c:1", 2L, "a.c:3", 1L));
  }

  @Test
  void analysesATrace() throws Exception {
    Object races =
        example("Races").getMethod("count", Trace.class).invoke(null, TextTrace.parse(TRACE));
    assertThat(races).isEqualTo(2L);
  }
}
