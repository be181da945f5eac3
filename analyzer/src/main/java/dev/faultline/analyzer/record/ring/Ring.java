package dev.faultline.analyzer.record.ring;

import dev.faultline.analyzer.record.ring.Protocol.RecordKind;
import dev.faultline.analyzer.record.ring.Protocol.RingState;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;

/** The consuming end of a process image's ring. */
public final class Ring {
  /** Takes a record, whose words start at an index into {@link #words}. */
  public interface Handler {
    void record(RecordKind kind, int start, int length);
  }

  private static final int HEADER_WORDS = Protocol.RING_HEADER_BYTES / Long.BYTES;
  private static final RecordKind[] KINDS = RecordKind.values();
  private static final RingState[] STATES = RingState.values();

  /** So that the producer gets room back in good time, and other rings are read too. */
  private static final int WORDS_AT_A_TIME = 1 << 16;

  private final LongBuffer shared;

  /** A copy of the records in hand, which is quicker to read and safe from the program. */
  public long[] words = new long[0];

  private final FileChannel file;
  private final int capacity;
  private long tail;

  /** Unlinks the file, so that its memory is freed even if Java is killed. */
  public Ring(Path path) throws IOException {
    file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
    shared =
        file.map(FileChannel.MapMode.READ_WRITE, 0, file.size())
            .order(ByteOrder.LITTLE_ENDIAN)
            .asLongBuffer();
    Files.delete(path);
    capacity = (int) shared.get(Protocol.HEADER_CAPACITY);
    if (shared.get(Protocol.HEADER_MAGIC) != Protocol.RING_MAGIC) {
      abandon();
      throw new IOException("the recorder is of another version than the rest of Faultline");
    }
  }

  public long pid() {
    return shared.get(Protocol.HEADER_PID);
  }

  public boolean isForked() {
    return shared.get(Protocol.HEADER_FORKED) != 0;
  }

  /** How many processes the image has forked. */
  public long children() {
    return acquire(Protocol.HEADER_CHILDREN);
  }

  /** Whether the image is in execve. If that succeeds, it stays so. */
  public boolean isExecuting() {
    return STATES[(int) acquire(Protocol.HEADER_STATE)] == RingState.RING_EXECUTING;
  }

  public boolean isFinished() {
    return STATES[(int) acquire(Protocol.HEADER_STATE)] == RingState.RING_FINISHED;
  }

  /** Whether the producer will soon have to wait for room. */
  boolean isCrowded() {
    return acquire(Protocol.HEADER_HEAD) - tail > capacity / 4 * 3L;
  }

  /** Takes the command, which the ring starts with. */
  public List<String> command() {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    drain(
        shared.get(Protocol.HEADER_COMMAND_END),
        (kind, start, length) -> joined.writeBytes(bytes(start)));
    List<String> parts = List.of(joined.toString(StandardCharsets.UTF_8).split("\0", -1));
    return parts.subList(0, parts.size() - 1);
  }

  /** A position up to which records are published. */
  public long nextStop() {
    return Math.min(acquire(Protocol.HEADER_HEAD), tail + WORDS_AT_A_TIME);
  }

  /** Shows the records that start before a position, and returns the position after them. */
  public long peek(long stop, Handler handler) {
    int first = (int) tail & (capacity - 1);
    int starts = (int) Math.max(0, Math.min(stop - tail, capacity - first));
    copy(first, 0, starts);
    int at = 0;
    while (at < starts) {
      int length = (int) (words[at] >>> 32);
      int kind = (int) words[at];
      if (kind < 0 || kind >= KINDS.length || length < 0 || length >= capacity - first - at) {
        throw new IllegalStateException("the program wrote over the recorder's memory");
      }
      if (at + 1 + length > starts) {
        copy(first, starts, at + 1 + length);
      }
      handler.record(KINDS[kind], at + 1, length);
      at += 1 + length;
    }
    return tail + at;
  }

  /** Fills in a word of a record that is being shown, for a producer that waits. */
  public void answer(int index, long value) {
    shared.put(HEADER_WORDS + ((int) tail & (capacity - 1)) + index, value);
  }

  private void copy(int first, int from, int to) {
    if (words.length < to) {
      words = Arrays.copyOf(words, Math.max(to, Math.min(WORDS_AT_A_TIME, 2 * to)));
    }
    shared.get(HEADER_WORDS + first + from, words, from, to - from);
  }

  /** Shows the same records and gives their room back. Says whether there were any. */
  public boolean drain(long stop, Handler handler) {
    if (tail >= stop) {
      return false;
    }
    tail = peek(stop, handler);
    VarHandle.releaseFence();
    shared.put(Protocol.HEADER_TAIL, tail);
    return true;
  }

  /** The text of a record that holds two numbers, a length and text. */
  public String text(int start) {
    return new String(bytes(start), StandardCharsets.UTF_8);
  }

  /** Tells a producer that may still be running to drop its events from now on. */
  public void abandon() throws IOException {
    shared.put(Protocol.HEADER_ABANDONED, 1);
    file.close();
  }

  /** Frees the memory of a ring whose producer is gone. Java would unmap it only much later. */
  public void release() throws IOException {
    file.truncate(HEADER_WORDS * Long.BYTES);
    file.close();
  }

  private byte[] bytes(int start) {
    byte[] bytes = new byte[(int) words[start + 2] & 0xffff];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (words[start + 3 + i / Long.BYTES] >>> (i % Long.BYTES * Byte.SIZE));
    }
    return bytes;
  }

  private long acquire(int index) {
    long value = shared.get(index);
    VarHandle.acquireFence();
    return value;
  }
}
