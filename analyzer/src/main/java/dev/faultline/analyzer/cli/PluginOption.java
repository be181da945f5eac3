package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SchemeCatalog;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that adds outside schemes. */
final class PluginOption {
  @Option(
      names = "--plugin",
      paramLabel = "JAR",
      description = "Add the schemes that this jar provides; may be repeated.")
  private List<Path> jars = new ArrayList<>();

  SchemeCatalog catalog() {
    return SchemeCatalog.BUILT_IN.withPlugins(jars);
  }
}
