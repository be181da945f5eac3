package dev.faultline.trace.store;

import dev.faultline.trace.TraceException;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.MalformedException;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Reads the records of a Chronicle queue file by following its length words.
 *
 * <p>Chronicle's own reader takes over half a second to start, and trusts the file: it loads the
 * classes that the header names and waits on half-written messages. This one only ever reads.
 */
final class QueueFile implements AutoCloseable {
  /** Where a record lies, and what its envelope says. Only reading it checks the checksum. */
  record Entry(long offset, int length, RecordKind kind, int process) {}

  private static final int LENGTH_MASK = (1 << 30) - 1;
  private static final int METADATA = 1 << 30;

  private final Path path;
  private final RandomAccessFile file;
  private final List<Entry> entries = new ArrayList<>();
  private long end;
  private boolean endsCleanly;

  QueueFile(Path path) throws IOException {
    this.path = path;
    file = new RandomAccessFile(path.toFile(), "r");
    try {
      scan();
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** The records up to the first that is missing, half written or unrecognisable. */
  List<Entry> entries() {
    return entries;
  }

  /** The offset at which the scan stopped. */
  long end() {
    return end;
  }

  /** Whether the scan stopped where a writer would have gone on, rather than at damage. */
  boolean endsCleanly() {
    return endsCleanly;
  }

  /** A record's contents, with those of the parts before it. */
  ByteSource read(int number) {
    int first = number;
    while (first > 0 && entries.get(first - 1).kind() == RecordKind.PART) {
      first--;
    }
    if (first == number) {
      byte[] record = readChecked(number);
      return new ByteSource(record, Envelope.BYTES, record.length);
    }
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    for (int part = first; part <= number; part++) {
      byte[] record = readChecked(part);
      whole.write(record, Envelope.BYTES, record.length - Envelope.BYTES);
    }
    return new ByteSource(whole.toByteArray());
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private byte[] readChecked(int number) {
    Entry entry = entries.get(number);
    byte[] record = new byte[entry.length()];
    try {
      synchronized (file) {
        file.seek(entry.offset());
        file.readFully(record);
      }
    } catch (EOFException e) {
      throw new MalformedException("the file was cut short while it was open");
    } catch (IOException e) {
      throw unreadable(e);
    }
    MalformedException.unless(Envelope.isIntact(number, record), "its checksum is wrong");
    return record;
  }

  private TraceException unreadable(IOException cause) {
    return new TraceException("cannot read " + path + ": " + cause.getMessage(), cause);
  }

  /** Takes in the records that have been written since the last scan. */
  void scan() throws IOException {
    long size = file.length();
    byte[] head = new byte[Integer.BYTES + Envelope.BYTES];
    ByteBuffer words = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    while (size - end >= Integer.BYTES) {
      Arrays.fill(head, (byte) 0);
      file.seek(end);
      file.readFully(head, 0, (int) Math.min(head.length, size - end));
      int word = words.getInt(0);
      int length = word & LENGTH_MASK;
      long start = end + Integer.BYTES;
      if (word <= 0 || length > size - start) {
        endsCleanly = word <= 0;
        return;
      }
      if ((word & METADATA) == 0 && !add(words, start, length)) {
        return;
      }
      end = (start + length + 3) & ~3L;
    }
  }

  private boolean add(ByteBuffer words, long start, int room) {
    int length = words.getInt(Integer.BYTES + Envelope.LENGTH_AT);
    int code = words.get(Integer.BYTES + Envelope.KIND_AT);
    RecordKind kind = RecordKind.ofCode(code);
    if (kind == null
        || words.get(Integer.BYTES + Envelope.KIND_AT + 1) != ~code
        || length < 0
        || length > Math.min(Envelope.MAX_CONTENT_BYTES, room - Envelope.BYTES)) {
      return false;
    }
    int process = words.getInt(Integer.BYTES + Envelope.PROCESS_AT);
    return entries.add(new Entry(start, Envelope.BYTES + length, kind, process));
  }
}
