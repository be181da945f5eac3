package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.analyzer.record.RecordingObserver;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "record",
    customSynopsis = "faultline record [OPTIONS] -- PROGRAM [ARG...]",
    description = "Run a program and record a trace, to analyse later or on another machine.",
    footer = {
      "Example:",
      "  faultline record -o app.trace -- ./app input.dat",
      RecordOptions.EXIT_STATUS_HELP
    })
final class RecordCommand implements Callable<Integer> {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "TRACE",
      description = "The folder for the trace (default: faultline.trace).")
  private Path trace = Path.of("faultline.trace");

  @Mixin private RecordOptions options = new RecordOptions();
  @Mixin private RulesOption rules = new RulesOption();
  private final Terminal terminal;

  RecordCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    RecordOutcome outcome = options.record(trace, rules.read(), RecordingObserver.none(), false);
    outcome.warnings().forEach(terminal::say);
    terminal.say(RecordOptions.describe(outcome) + " in " + trace);
    return outcome.exitStatus();
  }
}
