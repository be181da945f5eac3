package dev.faultline.analyzer.record.launch;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;

/** Finds a program as a shell does, and refuses one that Valgrind cannot run. */
public final class ProgramFile {
  private static final String UNDECODABLE = "\uFFFD";
  private static final int HEAD_BYTES = 256;
  private static final int MAX_INTERPRETERS = 4;
  private static final int SET_ID_BITS = 06000;
  private static final int ELF_MAGIC = 0x464c457f;
  private static final int ELF_CLASS_AT = 4;
  private static final int ELF_CLASS_64 = 2;
  private static final int ELF_MACHINE_AT = 18;
  private static final int MACHINE_386 = 3;
  private static final int MACHINE_X86_64 = 62;

  private ProgramFile() {}

  private static String searchPath() {
    return Objects.requireNonNullElse(System.getenv("PATH"), "/usr/local/bin:/usr/bin:/bin");
  }

  /** The first executable file of this name, or failing that the first file. */
  private static Optional<Path> search(String name, String searchPath) {
    Optional<Path> found = Optional.empty();
    for (String folder : searchPath.split(":", -1)) {
      Path candidate = Path.of(folder.isEmpty() ? "." : folder, name);
      if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
        return Optional.of(candidate.toAbsolutePath());
      }
      if (found.isEmpty() && Files.isRegularFile(candidate)) {
        found = Optional.of(candidate);
      }
    }
    return found;
  }

  public static void check(String name) {
    // Java cannot spell a name that is not text in its locale. Valgrind will judge that one.
    if (name.contains(UNDECODABLE)) {
      return;
    }
    try {
      check(name.contains("/") ? Path.of(name) : find(name), MAX_INTERPRETERS);
    } catch (InvalidPathException e) {
      throw new RecordException(RecordException.NOT_FOUND, name + ": not a valid file name");
    }
  }

  /** A program of Faultline's own choosing. */
  public static Optional<Path> onPath(String name) {
    return search(name, searchPath()).filter(Files::isExecutable);
  }

  static Path find(String name) {
    String hint = Files.isRegularFile(Path.of(name)) ? "; for the file here, write ./" + name : "";
    return search(name, searchPath())
        .orElseThrow(
            () ->
                new RecordException(
                    RecordException.NOT_FOUND, name + ": command not found" + hint));
  }

  private static void check(Path file, int interpreters) {
    if (!Files.exists(file)) {
      throw new RecordException(RecordException.NOT_FOUND, file + ": no such file");
    }
    if (!Files.isRegularFile(file)) {
      throw refusal(file, Files.isDirectory(file) ? "is a folder" : "is not a regular file");
    }
    if (!Files.isExecutable(file)) {
      throw refusal(file, "is not executable; 'chmod +x' allows it");
    }
    byte[] head;
    try (InputStream in = Files.newInputStream(file)) {
      head = in.readNBytes(HEAD_BYTES);
      if (((Integer) Files.getAttribute(file, "unix:mode") & SET_ID_BITS) != 0) {
        throw refusal(
            file, "is set-user-ID or set-group-ID, which Valgrind refuses; record a copy");
      }
    } catch (IOException e) {
      throw refusal(file, "cannot be read, and Valgrind has to read it");
    }
    ByteBuffer fields = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    String firstLine = new String(head, StandardCharsets.UTF_8).split("\n", 2)[0];
    if (head.length > ELF_MACHINE_AT + 1 && fields.getInt(0) == ELF_MAGIC) {
      checkMachine(file, head[ELF_CLASS_AT], fields.getShort(ELF_MACHINE_AT));
    } else if (firstLine.startsWith("#!")) {
      checkInterpreter(file, firstLine.substring(2), interpreters);
    } else if (firstLine.contains("\0")) {
      throw refusal(file, "is not a Linux program; Faultline records x86-64 ELF programs");
    }
  }

  private static void checkMachine(Path file, int elfClass, int machine) {
    if (machine != MACHINE_X86_64 && machine != MACHINE_386) {
      throw refusal(file, "is built for another processor; build it for x86-64");
    }
    if (elfClass != ELF_CLASS_64) {
      throw refusal(file, "is a 32-bit program; build it for x86-64, without -m32");
    }
  }

  private static void checkInterpreter(Path script, String line, int interpreters) {
    String name = line.replaceFirst("^[ \t]*", "").split("[ \t]", 2)[0];
    if (name.endsWith("\r")) {
      throw refusal(script, "has Windows line ends; convert it with dos2unix");
    }
    if (interpreters == 0 || !Files.exists(Path.of(name))) {
      throw refusal(script, "names the interpreter " + name + ", which cannot be run");
    }
    if (!name.isEmpty()) {
      check(Path.of(name), interpreters - 1);
    }
  }

  private static RecordException refusal(Path file, String reason) {
    return new RecordException(RecordException.CANNOT_EXECUTE, file + " " + reason);
  }
}
