package dev.faultline.trace.store;

import dev.faultline.trace.codec.ByteSink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a new trace. Any thread may call it.
 *
 * <p>Records go to a thread of its own, so the caller does not wait for Chronicle to start. After a
 * failure they are dropped, and what was written stays readable.
 */
public final class TraceWriter implements AutoCloseable {
  private static final long MAX_WAITING_BYTES = 64 << 20;

  /** Writing to a mapped file on a full disk is a fault, so the writer stops short of that. */
  private static final long SPARE_DISK_BYTES = 1 << 20;

  /** Enough for what a recorder still holds when it is told to stop. */
  private static final long WINDING_UP_BYTES = 16 << 20;

  /** A trace that is not kept goes to disk only once it has outgrown this share of the heap. */
  private static final int HEAP_SHARES = 16;

  final @Nullable LiveTrace live;

  private final List<String> declaredFunctions;
  private final long heldBytes;
  private boolean isWriting;
  private final Path folder;
  private final LongSupplier freeDiskBytes;
  private final long lowDiskBytes;
  private final Thread thread = new Thread(this::writeAll, "trace writer");
  private final Queue<byte[]> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private long acceptedBytes;
  private volatile long freeBytes;
  private int records;
  private int processes;
  private boolean closing;
  private @Nullable String failure;

  /**
   * The folder must exist and be empty: see {@link TraceStore#prepare}.
   *
   * @param live null unless the trace is to be read meanwhile
   */
  public TraceWriter(
      Path folder, List<String> command, List<String> declaredFunctions, @Nullable LiveTrace live) {
    this(folder, command, declaredFunctions, live, folder.toFile()::getUsableSpace);
  }

  TraceWriter(
      Path folder,
      List<String> command,
      List<String> declaredFunctions,
      @Nullable LiveTrace live,
      LongSupplier free) {
    this.live = live;
    this.declaredFunctions = declaredFunctions;
    heldBytes = live == null || live.isKept ? 0 : Runtime.getRuntime().maxMemory() / HEAP_SHARES;
    this.folder = folder;
    freeDiskBytes = free;
    freeBytes = free.getAsLong();
    lowDiskBytes = Math.min(WINDING_UP_BYTES, freeBytes / 2);
    ByteSink header = new ByteSink();
    header.text(TraceStore.SIGNATURE);
    header.number(TraceStore.FORMAT_VERSION);
    header.texts(command);
    header.texts(declaredFunctions);
    thread.setDaemon(true);
    add(RecordKind.HEADER, 0, header.toArray());
  }

  public synchronized ProcessWriter addProcess(List<String> command) {
    ByteSink out = new ByteSink();
    out.texts(command);
    add(RecordKind.PROCESS, processes, out.toArray());
    if (live != null) {
      live.addProcess(command, declaredFunctions);
    }
    return new ProcessWriter(this, processes++);
  }

  public void addCaveat(String sentence) {
    ByteSink out = new ByteSink();
    out.text(sentence);
    add(RecordKind.CAVEAT, 0, out.toArray());
    if (live != null) {
      live.addCaveat(sentence);
    }
  }

  /** Says that nothing is missing. Without this, the trace opens as incomplete. */
  public synchronized void addEnd() {
    ByteSink out = new ByteSink();
    out.number(records);
    out.number(processes);
    add(RecordKind.END, 0, out.toArray());
    if (live != null) {
      live.addEnd();
    }
  }

  public synchronized long acceptedBytes() {
    return acceptedBytes;
  }

  /** Whether it is time for a last checkpoint, while there is still room for one. */
  public synchronized boolean isDiskNearlyFull() {
    return isWriting && freeBytes - waitingBytes < lowDiskBytes;
  }

  /** Why records are being dropped, as a phrase. */
  public synchronized Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Waits until everything is written. */
  @Override
  public void close() {
    synchronized (this) {
      closing = true;
      notifyAll();
    }
    try {
      thread.join();
    } catch (InterruptedException e) {
      interrupted();
    }
    if (live != null) {
      live.finish();
    }
  }

  /** Returns the record's number. */
  synchronized int add(RecordKind kind, int process, byte[] contents) {
    while (waitingBytes > MAX_WAITING_BYTES + heldBytes && failure == null) {
      await();
    }
    int from = 0;
    for (;
        contents.length - from > Envelope.MAX_CONTENT_BYTES;
        from += Envelope.MAX_CONTENT_BYTES) {
      int to = from + Envelope.MAX_CONTENT_BYTES;
      enqueue(Envelope.wrap(records, RecordKind.PART, process, contents, from, to));
    }
    enqueue(Envelope.wrap(records, kind, process, contents, from, contents.length));
    return records - 1;
  }

  private synchronized void enqueue(byte[] record) {
    if (live != null) {
      live.addRecord(records, record);
    }
    records++;
    if (failure == null) {
      waiting.add(record);
      waitingBytes += record.length;
      acceptedBytes += record.length + Long.BYTES;
      if (!isWriting && acceptedBytes > heldBytes) {
        isWriting = true;
        thread.start();
      }
      // The writer wakes by itself; waking it for every chunk would cost more than writing.
      if (waitingBytes > MAX_WAITING_BYTES / 16) {
        notifyAll();
      }
    }
  }

  private synchronized byte @Nullable [] take() {
    while (waiting.isEmpty() && !closing && failure == null) {
      notifyAll();
      await();
    }
    byte[] record = waiting.poll();
    waitingBytes -= record == null ? 0 : record.length;
    return record;
  }

  @SuppressWarnings("WaitNotInLoop") // Every caller loops.
  private synchronized void await() {
    try {
      wait(20);
    } catch (InterruptedException e) {
      interrupted();
    }
  }

  private void interrupted() {
    Thread.currentThread().interrupt();
    fail("writing was interrupted");
  }

  private synchronized void fail(String reason) {
    failure = failure == null ? reason : failure;
    waiting.clear();
    notifyAll();
  }

  private void writeAll() {
    if (!hasRoomFor(0)) {
      return;
    }
    try (QueueAppender queue = new QueueAppender(folder)) {
      int written = 0;
      for (byte[] record = take(); record != null && hasRoomFor(record.length); record = take()) {
        queue.append(record);
        if (live != null) {
          live.written(written++);
        }
      }
    } catch (InternalError mappedWriteFault) {
      fail("the disk is full");
    } catch (IOException | RuntimeException | LinkageError | AssertionError | OutOfMemoryError e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      fail(
          "writing failed ("
              + (cause instanceof IOException io ? TraceStore.reason(io) : cause)
              + ")");
    }
  }

  private boolean hasRoomFor(int bytes) {
    freeBytes = freeDiskBytes.getAsLong();
    boolean room = freeBytes >= SPARE_DISK_BYTES + bytes;
    if (!room) {
      fail("the disk is full");
    }
    return room;
  }
}
