package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.ItineraryFile;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that runs a schedule again. */
final class FollowOption {
  @Option(
      names = "--follow",
      paramLabel = "FILE",
      description =
          "Run the threads in the order of this schedule, which 'faultline explore' wrote.")
  private @Nullable Path file;

  /** Null without the option. */
  @Nullable Directions read() {
    return file == null ? null : Directions.following(ItineraryFile.read(file));
  }
}
