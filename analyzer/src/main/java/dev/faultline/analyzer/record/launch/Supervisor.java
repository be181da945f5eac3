package dev.faultline.analyzer.record.launch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.faultline.analyzer.concurrent.Daemons;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.FileReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Java's line to {@code faultline-supervisor}, which starts the program in the caller's own state.
 * A child of Java would lose descriptors, ignored signals and more.
 *
 * <p>Java sends the command, as words that each have a mark before and a NUL after, and then a full
 * stop and a NUL. The answers are lines: the process id, and later the exit status. One more byte
 * from Java says that the trace is written, so that signals may end Java again. If that byte is 1,
 * the first SIGINT is a further line instead.
 */
public final class Supervisor implements AutoCloseable {
  /** The descriptors of the two pipes. */
  private static final String PROPERTY = "faultline.supervisor";

  private static final Charset LOCALE =
      Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(25);

  private final OutputStream requests;
  private final BufferedReader replies;
  private final @Nullable Runnable onInterrupt;
  private boolean started;

  public static boolean isPresent() {
    return System.getProperty(PROPERTY) != null;
  }

  /** Unless {@code onInterrupt} is null, it hears of a SIGINT that comes after the trace's end. */
  public Supervisor(@Nullable Runnable onInterrupt) throws IOException {
    this.onInterrupt = onInterrupt;
    String[] pipes = System.getProperty(PROPERTY).split(",", 2);
    requests = new FileOutputStream("/proc/self/fd/" + pipes[0]);
    replies = new BufferedReader(new FileReader("/proc/self/fd/" + pipes[1], ISO_8859_1));
  }

  /** The program's words must be the last of Java's own arguments. */
  public RunningProgram start(ValgrindCommand command) throws IOException {
    return send(command.words(asTyped(command.programWords()), Supervisor::bytesOf));
  }

  /** Starts any other command, whose first word is a path. */
  public RunningProgram startTool(List<String> command) throws IOException {
    return send(command.stream().map(Supervisor::bytesOf).toList());
  }

  private RunningProgram send(List<String> words) throws IOException {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    for (String word : words) {
      message.writeBytes(("+" + word + "\0").getBytes(ISO_8859_1));
    }
    message.writeBytes(new byte[] {'.', 0});
    message.writeTo(requests);
    started = true;
    return new RunningProgram(nextNumber(), this::nextNumber);
  }

  @Override
  public void close() throws IOException {
    try (requests) {
      if (started) {
        requests.write(onInterrupt == null ? 0 : 1);
      }
    }
    if (started && onInterrupt != null) {
      Daemons.named("interrupts").newThread(() -> awaitInterrupt(onInterrupt)).start();
    }
  }

  /** It polls, because Java's exit waits 300 ms for a thread that is blocked in a read. */
  private void awaitInterrupt(Runnable action) {
    try {
      while (!replies.ready()) {
        LockSupport.parkNanos(POLL_NANOS);
      }
      action.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int nextNumber() {
    try {
      return Integer.parseInt(replies.readLine());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** One character for each byte. */
  private static String bytesOf(String text) {
    return new String(text.getBytes(LOCALE), ISO_8859_1);
  }

  /**
   * Java has replaced the bytes of its arguments that are not text in its locale, as in a Latin-1
   * file name, but the kernel still has them.
   */
  private static List<String> asTyped(List<String> lastArguments) throws IOException {
    String all = Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1);
    List<String> own = List.of(all.substring(0, all.length() - 1).split("\0", -1));
    return own.subList(own.size() - lastArguments.size(), own.size());
  }
}
