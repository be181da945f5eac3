package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.explore.Examinee;
import dev.faultline.analyzer.explore.Gdb;
import dev.faultline.analyzer.explore.Input;
import dev.faultline.analyzer.explore.StopFinder;
import dev.faultline.analyzer.record.launch.Supervisor;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.SchemeType;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.reports.TerminalSummary;
import dev.faultline.reports.digest.Digest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "debug",
    customSynopsis = "faultline debug [OPTIONS] -- PROGRAM [ARG...]",
    description =
        "Stop a program in gdb just before its first data race, or where a schedule makes it fail.",
    footer = {
      "Examples:",
      "  faultline debug -- ./program ARG...",
      "  faultline debug --follow flaky/failing.schedule -- ./tests",
      "  faultline debug --gdb-option=-batch --gdb-option=-ex --gdb-option=bt -- ./program",
      "The exit status is gdb's, or 0 if there is no race; 125 is Faultline's own failure."
    })
final class DebugCommand implements Callable<Integer> {
  @Option(
      names = "--scheme",
      paramLabel = "ID",
      description = "Stop at this scheme's first exception, such as ce's.")
  private @Nullable String scheme;

  @Option(
      names = "--gdb-option",
      paramLabel = "WORD",
      parameterConsumer = NextWord.class,
      description = "Give gdb this word. May be repeated.")
  private List<String> gdbOptions = new ArrayList<>();

  @Mixin private FollowOption follow = new FollowOption();
  @Mixin private SuppressionOptions rules = new SuppressionOptions();
  @Mixin private SourceOptions sources = new SourceOptions();
  @Mixin private ProgramArguments program = new ProgramArguments();

  private final Terminal terminal;

  /** Takes the next word, even if it looks like an option of Faultline's. */
  static final class NextWord implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
      if (words.isEmpty()) {
        throw new UsageException("--gdb-option needs a word, such as --gdb-option=-batch");
      }
      option.<List<String>>getValue().add(words.pop());
    }
  }

  DebugCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Directions directions = follow.read();
    if (directions != null && scheme != null) {
      throw new UsageException(
          "--follow stops at the failure, and --scheme at an exception; drop one");
    }
    AnalysisRequest check =
        CheckCommand.request(
            Schedule.RECORDED, Runtime.getRuntime().availableProcessors(), rules.read());
    List<SchemeType> schemes =
        scheme == null ? List.of() : SchemeCatalog.BUILT_IN.resolve(List.of(scheme));
    if (schemes.size() > 1) {
      throw new UsageException("--scheme takes one scheme here, such as ce");
    }
    Gdb gdb = new Gdb(gdbOptions);
    Examinee target =
        new Examinee(program.command(), check, sources.search(), null, Supervisor.isPresent());
    try (TemporaryTrace scratch = new TemporaryTrace()) {
      // Unless gdb runs in batch mode, it reads its commands from a pipe.
      Input input =
          Input.ofProcess(
              scratch.parent(), gdbOptions.stream().anyMatch(word -> word.matches("--?batch.*")));
      if (directions != null) {
        directions.stopsAtFailure = true;
        return gdb.debug(target, input, directions, terminal::say);
      }
      StopFinder finder = new StopFinder(target, input, scratch.parent());
      StopFinder.Sighting found =
          schemes.stream().allMatch(RaceDetectorType.class::isInstance)
              ? finder.firstRace()
              : finder.firstException(
                  new AnalysisRequest(
                      schemes,
                      check.settings(),
                      Schedule.LOGICAL,
                      0,
                      1,
                      false,
                      check.jobs(),
                      check.rules(),
                      check.process(),
                      check.version()));
      TerminalSummary.print(Digest.of(found.analysis()), terminal.err(), terminal.coloursErr());
      if (!found.note().isEmpty()) {
        terminal.say(found.note());
      }
      return found.directions() == null
          ? ExitStatus.DONE
          : gdb.debug(target, input, found.directions(), terminal::say);
    }
  }
}
