package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.rules.Rules;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The one option that recording and analysis share. */
class RulesOption {
  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description =
          "Suppress findings, and declare atomics, locks and allocators. Declared locks and"
              + " allocators must be given when recording too.")
  private @Nullable Path file;

  Rules read() {
    return file == null ? Rules.NONE : Rules.read(file);
  }
}
