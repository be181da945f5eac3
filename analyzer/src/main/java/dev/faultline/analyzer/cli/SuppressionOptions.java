package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.rules.Rules;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The rules of a command that reports findings, with the suppressions of other tools. */
final class SuppressionOptions extends RulesOption {
  @Option(
      names = "--suppressions",
      paramLabel = "FILE",
      description = "Read ThreadSanitizer's or Valgrind's suppressions. May be repeated.")
  private List<Path> files = new ArrayList<>();

  @Override
  Rules read() {
    Rules rules = super.read();
    for (Path suppressions : files) {
      rules = rules.withSuppressions(suppressions);
    }
    return rules;
  }
}
