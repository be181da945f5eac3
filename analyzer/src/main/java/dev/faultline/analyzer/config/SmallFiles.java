package dev.faultline.analyzer.config;

import dev.faultline.trace.text.TextFiles;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** Reads the files that people write by hand, such as settings and rules. */
public final class SmallFiles {
  private static final int MAX_CHARACTERS = 1 << 20;

  private SmallFiles() {}

  /**
   * The whole text, with line feeds between the lines.
   *
   * @param what the kind of file, for the message of an {@link UnreadableFileException}
   */
  public static String read(Path file, String what) {
    return read(file, what, MAX_CHARACTERS);
  }

  /** The same for a kind of file with a limit of its own. */
  public static String read(Path file, String what, int maxCharacters) {
    try {
      return text(file, maxCharacters);
    } catch (IOException failure) {
      throw new UnreadableFileException(
          "cannot read the " + what + " " + file + ": " + reason(failure), failure);
    }
  }

  private static String text(Path file, int maxCharacters) throws IOException {
    StringBuilder text = new StringBuilder();
    try (Reader reader = TextFiles.open(file)) {
      for (int next = reader.read(); next >= 0; next = reader.read()) {
        if (next == 0) {
          throw new IOException("it is not a text file");
        }
        if (text.length() == maxCharacters) {
          throw new IOException("it is longer than the limit of " + maxCharacters + " characters");
        }
        text.append((char) next);
      }
    }
    return text.toString().replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Why a file operation failed, in words that can follow the file's name. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return Objects.requireNonNullElse(reason, failure.toString());
  }
}
