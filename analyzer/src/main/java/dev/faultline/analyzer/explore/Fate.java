package dev.faultline.analyzer.explore;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/**
 * How a run ended.
 *
 * @param status its exit status, or 128 plus its signal
 * @param output a checksum of its standard output, if that counts
 */
public record Fate(int status, boolean isDeadlocked, boolean hasTimedOut, long output) {
  static final String TIMES_OUT = "does not end in time";

  private static final int SIGNALLED = 128;
  private static final int LAST_SIGNAL = 64;
  private static final Map<Integer, String> SIGNALS =
      Map.of(
          4, "SIGILL", 5, "SIGTRAP", 6, "SIGABRT", 7, "SIGBUS", 8, "SIGFPE", 9, "SIGKILL", 11,
          "SIGSEGV", 13, "SIGPIPE", 14, "SIGALRM", 15, "SIGTERM");

  static int ofWaitStatus(int word) {
    return (word & 0x7f) == 0 ? (word >> Byte.SIZE) & 0xff : SIGNALLED + (word & 0x7f);
  }

  static long checksumOf(Path file) {
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
      return (in.transferTo(OutputStream.nullOutputStream()) << Integer.SIZE)
          | in.getChecksum().getValue();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  Fate withOutput(long checksum) {
    return new Fate(status, isDeadlocked, hasTimedOut, checksum);
  }

  /** Whether it is a failure, whatever the usual run does. */
  boolean isBad() {
    return isDeadlocked || hasTimedOut || (status > SIGNALLED && status <= SIGNALLED + LAST_SIGNAL);
  }

  /** What it does wrong, as a phrase that follows "the program"; or empty. */
  String failure(Fate usual) {
    if (isDeadlocked) {
      return "deadlocks";
    }
    if (hasTimedOut) {
      return TIMES_OUT;
    }
    if (isBad()) {
      return "dies of "
          + SIGNALS.getOrDefault(status - SIGNALLED, "signal " + (status - SIGNALLED));
    }
    if (status != usual.status) {
      return "exits with status " + status + " instead of " + usual.status;
    }
    return output == usual.output ? "" : "prints something else";
  }
}
