package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.record.launch.RecordException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gives every run the same standard input. A pipe is kept as far as the first run has been offered
 * it.
 */
public final class Input {
  private static final Path NOTHING = Path.of("/dev/null");
  private static final int TYPE_BITS = 0170000;
  private static final int DEVICE = 0020000;
  private static final long MAX_UNREAD_BYTES = 64 << 20;
  private static final long LINGER_MILLIS = 100;

  private final Path file;
  private @Nullable CompletableFuture<?> copying;
  private boolean isPipeUnread;
  private volatile boolean isClosed;

  private Input(Path file, boolean isPipe) {
    this.file = file;
    isPipeUnread = isPipe;
  }

  /**
   * Faultline's own. A terminal gives nothing.
   *
   * @param takesPipe false to leave a pipe to someone else
   */
  public static Input ofProcess(Path folder, boolean takesPipe) throws IOException {
    Path own = Path.of("/proc/" + ProcessHandle.current().pid() + "/fd/0");
    if (Files.isRegularFile(own)) {
      // Java has put a file of its own in the place of a closed stream.
      return new Input(
          own.toRealPath().startsWith(System.getProperty("java.home")) ? NOTHING : own, false);
    }
    boolean isPipe =
        takesPipe
            && Files.exists(own)
            && ((int) Files.getAttribute(own, "unix:mode") & TYPE_BITS) != DEVICE;
    return isPipe ? new Input(Files.createFile(folder.resolve("input")), true) : none();
  }

  public static Input none() {
    return new Input(NOTHING, false);
  }

  /** It is whole once the first run is over. */
  Path file() {
    return file;
  }

  Process start(ProcessBuilder builder) throws IOException {
    if (!isPipeUnread) {
      return builder.redirectInput(file.toFile()).start();
    }
    isPipeUnread = false;
    Process program = builder.start();
    copying =
        CompletableFuture.runAsync(
            () -> copy(program.getOutputStream()),
            task -> Daemons.named("input").newThread(task).start());
    return program;
  }

  /** The first run is over. The pipe may never end. */
  void close() {
    if (copying != null) {
      copying
          .thenApply(done -> true)
          .completeOnTimeout(false, LINGER_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    }
    copying = null;
    isClosed = true;
  }

  private void copy(OutputStream program) {
    byte[] bytes = new byte[1 << 16];
    long unread = 0;
    try (OutputStream kept = Files.newOutputStream(file)) {
      for (int count;
          unread < MAX_UNREAD_BYTES && (count = System.in.read(bytes)) >= 0 && !isClosed; ) {
        kept.write(bytes, 0, count);
        unread += offer(program, bytes, count) ? 0 : count;
      }
    } catch (IOException failure) {
      throw new RecordException(
          "cannot keep the program's input: "
              + SmallFiles.reason(failure)
              + "; set TMPDIR to a folder with room",
          failure);
    } finally {
      offer(program, bytes, -1);
    }
  }

  /** A negative count is the end. Says whether the program still listens. */
  private static boolean offer(OutputStream program, byte[] bytes, int count) {
    try {
      if (count < 0) {
        program.close();
      } else {
        program.write(bytes, 0, count);
        program.flush();
      }
      return true;
    } catch (IOException gone) {
      return false;
    }
  }
}
