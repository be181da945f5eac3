package dev.faultline.analyzer.record.launch;

import dev.faultline.trace.x86.NativeFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The folder with the native programs. The recorder holds Valgrind's core, and needs no other. */
public record Installation(Path libexec) {
  private static final String RECORDER = "faultline-amd64-linux";
  private static final String REBUILD = "run 'make' in Faultline's source folder";

  /** Raises {@link RecordException} unless this machine can record. */
  public static Installation find() {
    return find(NativeFolder.path());
  }

  public static Installation find(Path libexec) {
    if (!System.getProperty("os.name").equals("Linux")
        || !System.getProperty("os.arch").equals("amd64")) {
      throw failure("recording needs Linux on x86-64; record there, and analyse the trace here");
    }
    for (String program : List.of(RECORDER, "faultline-supervisor")) {
      if (!Files.isRegularFile(libexec.resolve(program))) {
        throw failure("the recorder is missing from " + libexec + "; " + REBUILD);
      }
    }
    return new Installation(libexec);
  }

  /** Of the Valgrind that the recorder was built from. */
  public String version() {
    try {
      return Files.readString(libexec.resolve("valgrind-version")).strip();
    } catch (IOException e) {
      throw failure("cannot read " + e.getMessage() + "; " + REBUILD);
    }
  }

  Path recorder() {
    return libexec.resolve(RECORDER);
  }

  private static RecordException failure(String message) {
    return new RecordException(RecordException.FAILED, message);
  }
}
