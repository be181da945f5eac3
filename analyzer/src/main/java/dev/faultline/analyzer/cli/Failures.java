package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.Plugins;
import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.analyzer.config.UnreadableFileException;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.schedule.ItineraryException;
import dev.faultline.analyzer.replay.SchemeException;
import dev.faultline.analyzer.rules.RulesException;
import dev.faultline.models.settings.SettingException;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.text.Numbers;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.codec.ZstdLibrary;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ExecutionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever went wrong into a message and an exit status. */
final class Failures {
  private static final int DEEPEST_CAUSE = 20;

  private final Terminal terminal;

  /** Such a command leaves the small statuses to its program, as env and timeout do. */
  private final boolean runsProgram;

  private record Diagnosis(int status, String message) {}

  Failures(Terminal terminal, CommandLine commands, String commandName) {
    CommandLine named = commands.getSubcommands().get(commandName);
    this.terminal = terminal;
    this.runsProgram = named != null && named.isStopAtPositional();
  }

  /** Explains a failure on stderr, and gives the exit status. */
  int report(Throwable thrown) {
    Throwable failure =
        thrown instanceof ExecutionException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (System.getenv("FAULTLINE_DEBUG") != null) {
      failure.printStackTrace(terminal.err());
    }
    if (causes(failure).anyMatch(cause -> "Broken pipe".equals(cause.getMessage()))) {
      return ExitStatus.READER_GONE;
    }
    Diagnosis diagnosis =
        causes(failure).anyMatch(OutOfMemoryError.class::isInstance)
            ? outOfMemory(failure)
            : causes(failure)
                .flatMap(cause -> expected(cause).stream())
                .findFirst()
                .orElseGet(() -> unexpected(failure));
    terminal.say(diagnosis.message());
    if (failure instanceof ParameterException mistake) {
      String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
      terminal.err().println("Try '" + command + " --help'.");
    }
    if (failure instanceof RecordException unrecorded) {
      return unrecorded.exitStatus();
    }
    return runsProgram ? ExitStatus.OWN_FAILURE : diagnosis.status();
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(DEEPEST_CAUSE);
  }

  private static Optional<Diagnosis> expected(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof UnmatchedArgumentException unmatched) {
      return Optional.of(new Diagnosis(ExitStatus.USAGE, describe(unmatched)));
    }
    if (failure instanceof ParameterException
        || failure instanceof UsageException
        || failure instanceof SettingException
        || failure instanceof RulesException) {
      return Optional.of(new Diagnosis(ExitStatus.USAGE, message));
    }
    Optional<String> ofPlugin = Plugins.blame(failure);
    if (ofPlugin.isPresent()) {
      return Optional.of(new Diagnosis(ExitStatus.OWN_FAILURE, ofPlugin.get()));
    }
    if (failure instanceof TraceException
        || failure instanceof UnreadableFileException
        || failure instanceof ItineraryException) {
      return Optional.of(new Diagnosis(ExitStatus.UNREADABLE_INPUT, message));
    }
    if (failure instanceof ReportException
        || failure instanceof SchemeException
        || failure instanceof RecordException) {
      return Optional.of(new Diagnosis(ExitStatus.OWN_FAILURE, message));
    }
    if (failure instanceof LinkageError) {
      return ZstdLibrary.failure().map(why -> new Diagnosis(ExitStatus.OWN_FAILURE, why));
    }
    if (failure instanceof IOException io) {
      return Optional.of(
          new Diagnosis(
              ExitStatus.OWN_FAILURE, "input or output failed: " + SmallFiles.reason(io)));
    }
    return Optional.empty();
  }

  private static String describe(UnmatchedArgumentException mistake) {
    CommandLine command = mistake.getCommandLine();
    String word = mistake.getUnmatched().isEmpty() ? "" : mistake.getUnmatched().get(0);
    if (word.startsWith("-")) {
      return Suggestions.unknown(
          "option", word.split("=", 2)[0], command.getCommandSpec().optionsMap().keySet());
    }
    return command.getSubcommands().isEmpty()
        ? "unexpected argument '" + word + "'"
        : Suggestions.unknown("command", word, command.getSubcommands().keySet());
  }

  private static Diagnosis outOfMemory(Throwable failure) {
    long heap = Runtime.getRuntime().maxMemory();
    long suggestedGigabytes = ((2 * heap) >> 30) + 1;
    String detail =
        causes(failure)
            .filter(OutOfMemoryError.class::isInstance)
            .findFirst()
            .orElseThrow()
            .getMessage();
    return new Diagnosis(
        ExitStatus.OWN_FAILURE,
        "out of memory ("
            + detail
            + ") with a heap of "
            + Numbers.bytes((double) heap)
            + "; allow more, as in FAULTLINE_HEAP="
            + suggestedGigabytes
            + "g, or analyse fewer schemes at once, or use --jobs 1");
  }

  private static Diagnosis unexpected(Throwable failure) {
    return new Diagnosis(
        ExitStatus.OWN_FAILURE,
        "internal error: "
            + failure
            + "; check the installation with 'faultline doctor', and set FAULTLINE_DEBUG=1 for"
            + " the details that a bug report needs");
  }
}
