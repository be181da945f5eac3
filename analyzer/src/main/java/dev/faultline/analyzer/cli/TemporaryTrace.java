package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.record.launch.ScratchFolder;
import dev.faultline.trace.TraceException;
import java.io.IOException;
import java.nio.file.Path;

/** A private place for a trace that is not to be kept. An open trace stays readable after it. */
final class TemporaryTrace implements AutoCloseable {
  private final ScratchFolder scratch;

  TemporaryTrace() {
    String parent = System.getProperty("java.io.tmpdir");
    try {
      scratch = new ScratchFolder(Path.of(parent));
    } catch (IOException failure) {
      throw new TraceException(
          "cannot make a temporary trace in %s: %s; set TMPDIR to a writable folder"
              .formatted(parent, SmallFiles.reason(failure)),
          failure);
    }
  }

  Path folder() {
    return scratch.path().resolve("trace");
  }

  /** For other files of the same run. */
  Path parent() {
    return scratch.path();
  }

  @Override
  public void close() {
    scratch.close();
  }
}
