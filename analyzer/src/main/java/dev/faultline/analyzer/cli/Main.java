package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.record.Recording;
import dev.faultline.analyzer.replay.Schedule;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.ScopeType;

/** The {@code faultline} command. */
@Command(
    name = "faultline",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    synopsisSubcommandLabel = "COMMAND",
    descriptionHeading = "%n",
    parameterListHeading = "%n",
    optionListHeading = "%nOptions:%n",
    commandListHeading = "%nCommands:%n",
    footerHeading = "%n",
    description =
        "Finds data races and false sharing in an unmodified program, by replaying a recording of"
            + " it through models of memory-model hardware.",
    footer = {
      "Start with:",
      "  faultline check --out report -- ./program ARG...",
      "'faultline COMMAND --help' explains a command. FAULTLINE_HEAP=8g sets the Java heap."
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    // The launcher sets these too. Chronicle would otherwise report its use over the network.
    System.setProperty("chronicle.analytics.disable", "true");
    System.setProperty("chronicle.announcer.disable", "true");
    // picocli would search every jar for Groovy, and load types that no option has.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    if (arguments.length > 0
        && List.of("check", "run", "record", "explore", "debug").contains(arguments[0])) {
      // Another core loads the native libraries while this one reads the command line.
      Daemons.named("preload").newThread(Recording::preload).start();
    }
    System.exit(execute(Terminal.ofProcess(), arguments));
  }

  /** Runs a command line, and gives its exit status. */
  static int execute(Terminal terminal, String... arguments) {
    if (arguments.length == 0) {
      commandLine(terminal).usage(terminal.err());
      return ExitStatus.USAGE;
    }
    CommandLine commands = commandLine(terminal, arguments[0]);
    Failures failures = new Failures(terminal, commands, arguments[0]);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> Runtime.getRuntime().halt(failures.report(failure)));
    try {
      int status = new CommandLine.RunLast().execute(commands.parseArgs(arguments));
      terminal.out().flush();
      return status;
    } catch (RuntimeException | Error failure) {
      return failures.report(failure);
    }
  }

  static CommandLine commandLine(Terminal terminal) {
    return commandLine(terminal, "");
  }

  /** Building every command would take longer than a short analysis, so the usual ones go alone. */
  private static CommandLine commandLine(Terminal terminal, String named) {
    List<Object> subcommands =
        switch (named) {
          case "check" -> List.of(new CheckCommand(terminal));
          case "explore" -> List.of(new ExploreCommand(terminal));
          case "debug" -> List.of(new DebugCommand(terminal));
          case "run" -> List.of(new RunCommand(terminal));
          case "record" -> List.of(new RecordCommand(terminal));
          case "analyze" -> List.of(new AnalyzeCommand(terminal));
          default ->
              List.of(
                  new CheckCommand(terminal),
                  new ExploreCommand(terminal),
                  new DebugCommand(terminal),
                  new RunCommand(terminal),
                  new RecordCommand(terminal),
                  new AnalyzeCommand(terminal),
                  new MergeCommand(terminal),
                  new BatchCommand(terminal),
                  new InfoCommand(terminal),
                  new DumpCommand(terminal),
                  new VerifyCommand(terminal),
                  new SchemesCommand(terminal),
                  new DoctorCommand(terminal),
                  new CompletionCommand(terminal),
                  new ManualCommand(terminal),
                  new HelpCommand());
        };
    CommandLine commands = new CommandLine(new Main());
    for (Object subcommand : subcommands) {
      CommandLine command = new CommandLine(subcommand);
      boolean takesProgram =
          command.getCommandSpec().positionalParameters().stream()
              .anyMatch(word -> word.paramLabel().equals("PROGRAM"));
      commands.addSubcommand(command.setStopAtPositional(takesProgram));
    }
    // A traced program's arguments must reach it as typed, "@file" included.
    return commands
        .setExpandAtFiles(false)
        .registerConverter(Schedule.class, Converters::schedule)
        .registerConverter(Path.class, Converters::path)
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setColorScheme(
            CommandLine.Help.defaultColorScheme(terminal.coloursOut() ? Ansi.ON : Ansi.OFF));
  }

  static String version() {
    return Analyzer.version();
  }

  /** Answers {@code --version}. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"faultline " + version()};
    }
  }
}
