package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/** Builds plug-ins with the JDK's own tools. */
public final class PluginJars {
  private PluginJars() {}

  /** Compiles the class {@code name} of the unnamed package, and provides {@code provided}. */
  public static Path build(Path folder, String name, String source, String provided)
      throws IOException {
    Path classes = Files.createTempDirectory(folder, "classes");
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(services.resolve("dev.faultline.models.SchemeType"), provided);
    run(
        "javac",
        "-proc:none",
        Files.writeString(classes.resolve(name + ".java"), source).toString());
    Path jar = folder.resolve(name + ".jar");
    run("jar", "cf", jar.toString(), "-C", classes.toString(), ".");
    return jar;
  }

  private static void run(String tool, String... arguments) {
    StringWriter said = new StringWriter();
    PrintWriter writer = new PrintWriter(said);
    int status = ToolProvider.findFirst(tool).orElseThrow().run(writer, writer, arguments);
    assertThat(status).as(said.toString()).isZero();
  }
}
