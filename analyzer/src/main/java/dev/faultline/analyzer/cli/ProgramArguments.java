package dev.faultline.analyzer.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Parameters;

/** The program to run, with its arguments. */
final class ProgramArguments {
  @Parameters(index = "0", paramLabel = "PROGRAM", description = "The program to run.")
  private String program = "";

  @Parameters(index = "1..*", paramLabel = "ARG", description = "Its arguments.")
  private List<String> arguments = new ArrayList<>();

  List<String> command() {
    return Stream.concat(Stream.of(program), arguments.stream()).toList();
  }
}
