package dev.faultline.analyzer.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.Arrays;

/** Runs a command line in the test's own Java runtime, whose code is already compiled. */
public final class InProcess {
  private InProcess() {}

  /** Gives the exit status. Results and messages both go to {@code said}. */
  public static int faultline(Writer said, Object... arguments) {
    PrintWriter writer = new PrintWriter(said);
    return Main.execute(
        new Terminal(writer, writer, false, false, false),
        Arrays.stream(arguments).map(Object::toString).toArray(String[]::new));
  }
}
