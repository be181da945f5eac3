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
import org.jspecify.annotations.Nullable;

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
  private static final int HEAD_BYTES = Integer.BYTES + Envelope.BYTES;
  private static final int SEARCH_BYTES = 1 << 16;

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

  /**
   * Whether the writer stopped where the scan did. Zeros that damage has left look the same at
   * first, but they spoil the record before them, or have records after them.
   */
  boolean wasLeftUnfinished() {
    try {
      if (!entries.isEmpty()) {
        readChecked(entries.size() - 1);
      }
      return endsCleanly && !hasLaterRecord();
    } catch (MalformedException spoilt) {
      return false;
    } catch (IOException e) {
      throw unreadable(e);
    }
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
    byte[] record = readUnchecked(entries.get(number));
    MalformedException.unless(Envelope.numberOf(record) == number, "its checksum is wrong");
    return record;
  }

  private byte[] readUnchecked(Entry entry) {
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
    return record;
  }

  private TraceException unreadable(IOException cause) {
    return new TraceException("cannot read " + path + ": " + cause.getMessage(), cause);
  }

  /** Takes in the records that have been written since the last scan. */
  void scan() throws IOException {
    long size = file.length();
    byte[] head = new byte[HEAD_BYTES];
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
      if ((word & METADATA) == 0) {
        Entry entry = entryAt(words, 0, end);
        if (entry == null) {
          return;
        }
        entries.add(entry);
      }
      end = (start + length + 3) & ~3L;
    }
  }

  private boolean hasLaterRecord() throws IOException {
    long size = file.length();
    byte[] piece = new byte[SEARCH_BYTES + HEAD_BYTES];
    ByteBuffer words = ByteBuffer.wrap(piece).order(ByteOrder.LITTLE_ENDIAN);
    for (long from = end; from < size; from += SEARCH_BYTES) {
      int length = (int) Math.min(piece.length, size - from);
      file.seek(from);
      file.readFully(piece, 0, length);
      for (int at = 0; at + HEAD_BYTES <= length; at += Integer.BYTES) {
        Entry entry = words.getInt(at) > 0 ? entryAt(words, at, from + at) : null;
        if (entry != null && entry.offset() + entry.length() <= size) {
          long lost = (long) Envelope.numberOf(readUnchecked(entry)) - entries.size();
          if (lost >= 0 && lost <= (from + at - end) / HEAD_BYTES) {
            // A writer that is still at work may have filled the gap since the scan.
            file.seek(end);
            return file.readInt() == 0;
          }
        }
      }
    }
    return false;
  }

  /** The record whose length word is at an index of the buffer, and at an offset of the file. */
  private static @Nullable Entry entryAt(ByteBuffer words, int index, long offset) {
    int envelope = index + Integer.BYTES;
    int room = words.getInt(index) & LENGTH_MASK;
    int length = words.getInt(envelope + Envelope.LENGTH_AT);
    int code = words.get(envelope + Envelope.KIND_AT);
    if (words.get(envelope + Envelope.KIND_AT + 1) != ~code
        || length < 0
        || length > Math.min(Envelope.MAX_CONTENT_BYTES, room - Envelope.BYTES)) {
      return null;
    }
    RecordKind kind = RecordKind.ofCode(code);
    int process = words.getInt(envelope + Envelope.PROCESS_AT);
    return kind == null
        ? null
        : new Entry(offset + Integer.BYTES, Envelope.BYTES + length, kind, process);
  }
}
