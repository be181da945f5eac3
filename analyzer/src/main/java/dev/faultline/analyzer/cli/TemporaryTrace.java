package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.trace.TraceException;
import java.io.IOException;
import java.nio.file.Path;

/** A private folder for a trace that is not to be kept. */
final class TemporaryTrace {
  private TemporaryTrace() {}

  static Path create() {
    try {
      return Session.newPrivateFolder(Path.of(System.getProperty("java.io.tmpdir")), "faultline-");
    } catch (IOException failure) {
      throw new TraceException(
          "cannot make a temporary trace in "
              + System.getProperty("java.io.tmpdir")
              + ": "
              + SmallFiles.reason(failure)
              + "; set TMPDIR to a writable folder",
          failure);
    }
  }
}
