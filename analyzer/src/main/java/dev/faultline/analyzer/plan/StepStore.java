package dev.faultline.analyzer.plan;

import dev.faultline.trace.TraceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Holds pages of encoded steps or watches: the first in memory, and the rest in an unnamed scratch
 * file.
 */
public final class StepStore implements AutoCloseable {
  /** Gives a stored page back. Any thread may call it. */
  @FunctionalInterface
  public interface Page {
    byte[] load();
  }

  private static final long DEFAULT_MEMORY_BYTES = 32L << 20;

  private long memoryLeft;
  private @Nullable FileChannel scratch;
  private long scratchBytes;

  public StepStore() {
    this(DEFAULT_MEMORY_BYTES);
  }

  StepStore(long memoryBytes) {
    memoryLeft = memoryBytes;
  }

  public Page keep(byte[] bytes) {
    if (bytes.length <= memoryLeft) {
      memoryLeft -= bytes.length;
      return () -> bytes;
    }
    try {
      if (scratch == null) {
        scratch =
            FileChannel.open(
                Files.createTempFile("faultline-plan", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      FileChannel file = scratch;
      long offset = scratchBytes;
      int length = bytes.length;
      for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
        scratchBytes += file.write(rest, scratchBytes);
      }
      return () -> read(file, offset, length);
    } catch (IOException failure) {
      throw scratchFailure(failure);
    }
  }

  @Override
  public void close() {
    try {
      if (scratch != null) {
        scratch.close();
      }
    } catch (IOException failure) {
      throw scratchFailure(failure);
    }
  }

  private static byte[] read(FileChannel file, long offset, int length) {
    ByteBuffer page = ByteBuffer.allocate(length);
    try {
      while (page.hasRemaining()) {
        if (file.read(page, offset + page.position()) < 0) {
          throw new IOException("it was truncated");
        }
      }
    } catch (IOException failure) {
      throw scratchFailure(failure);
    }
    return page.array();
  }

  private static TraceException scratchFailure(IOException cause) {
    return new TraceException(
        "cannot use a scratch file in "
            + System.getProperty("java.io.tmpdir")
            + " ("
            + cause.getMessage()
            + "); free some space there, or set TMPDIR to another folder",
        cause);
  }
}
