package dev.faultline.analyzer.describe.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The native process that reads ELF and DWARF. Its main.c describes the requests. */
public final class SymbolReader {
  /** One line of a reply. Fields count from 1, after the tag. */
  static final class Row {
    final String line;

    private String @Nullable [] fields;

    Row(String line) {
      this.line = line;
    }

    String tag() {
      return text(0);
    }

    String text(int field) {
      fields = fields == null ? line.split("\t", -1) : fields;
      return fields[field];
    }

    long number(int field) {
      return Long.parseUnsignedLong(text(field), 16);
    }

    boolean flag(int field) {
      return number(field) != 0;
    }
  }

  private final Path program;
  private final Path debugRoot;
  private @Nullable Process process;

  public SymbolReader(Path program, Path debugRoot) {
    this.program = program;
    this.debugRoot = debugRoot;
  }

  /** Starts the process if need be. Throws {@link UncheckedIOException} when it has died. */
  List<Row> ask(String request) {
    try {
      if (process == null) {
        process =
            new ProcessBuilder(program.toString(), debugRoot.toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
      }
      OutputStream requests = process.getOutputStream();
      requests.write(request.getBytes(UTF_8));
      requests.write(0);
      requests.flush();
      return read(process.inputReader(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<Row> read(BufferedReader replies) throws IOException {
    List<String> lines = new ArrayList<>();
    for (String line = replies.readLine(); !"".equals(line); line = replies.readLine()) {
      if (line == null) {
        throw new EOFException("the symbol reader ended");
      }
      lines.add(line);
    }
    List<Row> rows = new ArrayList<>(lines.size());
    for (String line : lines) {
      rows.add(new Row(line));
    }
    return rows;
  }

  public void stop() {
    if (process != null) {
      process.destroyForcibly();
      process = null;
    }
  }
}
