package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.analyzer.record.Recording;
import dev.faultline.analyzer.record.RecordingObserver;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.window.Window;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.reports.text.Numbers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a recording, and the steps that {@code record} and {@code run} share. */
final class RecordOptions {
  static final String EXIT_STATUS_HELP =
      "The exit status is the program's, or 125 for Faultline's own failure.";

  @Mixin private ProgramArguments program = new ProgramArguments();

  @Option(names = "--force", description = "Replace an existing trace.")
  private boolean force;

  @Option(
      names = "--roi",
      paramLabel = "FUNCTION",
      description =
          "Record accesses only while FUNCTION runs, or with 'parsec', between PARSEC's hooks.")
  private @Nullable String regionOfInterest;

  @Option(
      names = "--skip",
      paramLabel = "N",
      converter = Converters.Instructions.class,
      description = "Start recording after N instructions of all threads, such as 500M or 2G.")
  private long skip;

  @Option(
      names = "--limit",
      paramLabel = "N",
      converter = Converters.Instructions.class,
      description = "Record N instructions. The program then runs on.")
  private @Nullable Long limit;

  @Option(names = "--deterministic", description = "Synchronise in the same order in every run.")
  private boolean deterministic;

  @Option(
      names = "--coarse-order",
      description = "Run each thread for long turns. It can be quicker, but suits only hb.")
  private boolean coarseOrder;

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "Stop recording at this size, such as 500M or 2G. The program runs on.")
  private long maxBytes = Long.MAX_VALUE;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Converters.Time.class,
      description =
          "End the program after this long, such as 30s or 5m, with status 124. The report shows what each thread waits for.")
  private @Nullable Duration timeout;

  @Mixin private FollowOption follow = new FollowOption();

  @Mixin private SourceOptions sources = new SourceOptions();

  List<String> command() {
    return program.command();
  }

  RecordOutcome record(Path trace, Rules rules, RecordingObserver observer, boolean endsDeadlocks) {
    if (regionOfInterest != null && regionOfInterest.isBlank()) {
      throw new UsageException("--roi needs 'parsec' or the name of a function");
    }
    if (limit != null && limit == 0) {
      throw new UsageException("--limit 0 would record nothing; leave it out to record to the end");
    }
    Window window = new Window(regionOfInterest, skip, limit == null ? 0 : limit);
    Directions directions = follow.read();
    if (directions != null && (deterministic || coarseOrder || !window.equals(Window.WHOLE_RUN))) {
      throw new UsageException(
          "--follow sets the order of the whole run, so it excludes --deterministic, --coarse-order, --roi, --skip and --limit; drop those");
    }
    return Recording.run(
        new RecordRequest(
            command(),
            trace,
            window,
            order(),
            rules.declaredFunctions(),
            maxBytes,
            force,
            sources.search(),
            new Ending(timeout, endsDeadlocks || directions != null),
            directions),
        observer);
  }

  private ThreadOrder order() {
    if (deterministic && coarseOrder) {
      throw new UsageException("--deterministic and --coarse-order exclude each other; drop one");
    }
    if (deterministic) {
      return ThreadOrder.DETERMINISTIC;
    }
    return coarseOrder ? ThreadOrder.COARSE : ThreadOrder.PARALLEL;
  }

  /** Such as "recorded 1,200 accesses by 3 threads (4 KiB)". */
  static String describe(RecordOutcome outcome) {
    return "recorded "
        + Numbers.count(outcome.accesses(), "access")
        + " by "
        + Numbers.count(outcome.threads(), "thread")
        + (outcome.processes() > 1 ? " of " + Numbers.count(outcome.processes(), "process") : "")
        + " ("
        + Numbers.bytes((double) outcome.storedBytes())
        + (outcome.complete() ? ")" : ", incomplete)");
  }
}
