package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.explore.Examinee;
import dev.faultline.analyzer.explore.Explorer;
import dev.faultline.analyzer.explore.Input;
import dev.faultline.analyzer.record.schedule.Itinerary;
import dev.faultline.analyzer.record.schedule.ItineraryFile;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.reports.ReportFolder;
import dev.faultline.reports.Reports;
import dev.faultline.reports.TerminalSummary;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "explore",
    customSynopsis = "faultline explore [OPTIONS] -- PROGRAM [ARG...]",
    description = "Run a program under many schedules, until one makes it fail.",
    footer = {
      "Examples:",
      "  faultline explore --out flaky -- ./tests",
      "  faultline debug --follow flaky/failing.schedule -- ./tests",
      "A run fails if it dies of a signal, deadlocks, or exits with another status than usual. The exit status is then 66, and otherwise 0; 125 is Faultline's own failure."
    })
final class ExploreCommand implements Callable<Integer> {
  private static final String SCHEDULE = "failing.schedule";
  private static final Path DEFAULT_FOLDER = Path.of("faultline.failure");
  private static final int DEFAULT_TRIES = 1000;

  @Option(
      names = "--tries",
      paramLabel = "N",
      converter = Converters.Tries.class,
      description = "Stop after N schedules (default: 1000, unless --time is given).")
  private @Nullable Integer tries;

  @Option(
      names = "--time",
      paramLabel = "TIME",
      converter = Converters.Time.class,
      description = "Stop after this long, such as 60s or 10m.")
  private @Nullable Duration time;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Choose other random schedules (default: 0).")
  private long seed;

  @Option(
      names = "--same-output",
      description = "A run also fails if its standard output differs from the usual one's.")
  private boolean comparesOutput;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Converters.Time.class,
      description =
          "A run also fails if it takes longer (default: 5s, plus ten times the first run).")
  private @Nullable Duration timeout;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "Write the reports and "
              + SCHEDULE
              + " here. Without it, they go to faultline.failure if a run fails.")
  private @Nullable Path out;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Run N tries side by side (default: one for each core).")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Mixin private SuppressionOptions rules = new SuppressionOptions();
  @Mixin private SourceOptions sources = new SourceOptions();
  @Mixin private ProgramArguments program = new ProgramArguments();

  private final Terminal terminal;

  ExploreCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Path folder = out != null ? out : defaultFolder();

    ReportOptions.checkWritable(folder);
    new ReportFolder(folder).checkWritable(List.of(SCHEDULE));
    Examinee target =
        new Examinee(
            program.command(),
            CheckCommand.request(Schedule.RECORDED, jobs, rules.read()),
            sources.search(),
            timeout,
            false);
    Explorer.Limits limits =
        new Explorer.Limits(
            tries != null ? tries : time == null ? DEFAULT_TRIES : Integer.MAX_VALUE,
            time,
            seed,
            comparesOutput);
    try (TemporaryTrace scratch = new TemporaryTrace()) {
      Explorer.Discovery found;
      try (ProgressDisplay progress = new ProgressDisplay(terminal);
          Explorer explorer =
              new Explorer(
                  target,
                  Input.ofProcess(scratch.parent(), true),
                  scratch.parent(),
                  limits,
                  progress)) {
        found = explorer.explore();
      }
      present(found, folder);
      return found.failing() == null ? ExitStatus.DONE : ExitStatus.RACE_FOUND;
    }
  }

  /** Tests are often run from a folder that cannot be written. */
  private static Path defaultFolder() {
    return Files.isWritable(Path.of("."))
        ? DEFAULT_FOLDER
        : Path.of(System.getProperty("java.io.tmpdir"), DEFAULT_FOLDER + "." + UUID.randomUUID());
  }

  private void present(Explorer.Discovery found, Path folder) throws IOException {
    Itinerary failing = found.failing();
    Digest digest = Digest.of(found.analysis());
    if (failing != null) {
      Files.copy(found.output().get(0), System.out);
      System.out.flush();
      Files.copy(found.output().get(1), System.err);
    }
    TerminalSummary.print(digest, terminal.err(), terminal.coloursErr());
    if (failing != null) {
      new ReportFolder(folder)
          .write(Map.of(SCHEDULE, file -> file.write(ItineraryFile.format(failing))));
      List<String> debug =
          Stream.concat(
                  Stream.of(
                      "faultline", "debug", "--follow", folder.resolve(SCHEDULE).toString(), "--"),
                  program.command().stream())
              .toList();
      terminal.err().println("To stop there in gdb: " + Words.visible(Words.shellCommand(debug)));
    } else if (out != null && Files.exists(folder.resolve(SCHEDULE))) {
      terminal.say(folder.resolve(SCHEDULE) + " is from an earlier search, and was left as it is.");
    }
    if (failing != null || out != null) {
      Reports.write(digest, folder);
      terminal.err().println("Report: " + folder.resolve(Reports.HTML));
    }
  }
}
