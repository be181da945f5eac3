package dev.faultline.trace.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * The bytes around a record's contents: a checksum, their length, the process image, and the kind
 * with its complement. The checksum also covers the record's number, so a record that has moved
 * fails it.
 */
final class Envelope {
  static final int CHECKSUM_AT = 0;
  static final int LENGTH_AT = 4;
  static final int PROCESS_AT = 8;
  static final int KIND_AT = 12;
  static final int BYTES = 14;
  static final int MAX_CONTENT_BYTES = 3 << 20;

  private Envelope() {}

  static byte[] wrap(int number, RecordKind kind, int process, byte[] contents, int from, int to) {
    ByteBuffer record = ByteBuffer.allocate(BYTES + to - from).order(ByteOrder.LITTLE_ENDIAN);
    record.putInt(0).putInt(to - from).putInt(process).put((byte) kind.code).put((byte) ~kind.code);
    record.put(contents, from, to - from);
    return record.putInt(CHECKSUM_AT, checksum(number, record.array())).array();
  }

  /** The number that the record has if it is intact. */
  static int numberOf(byte[] record) {
    return checksum(
        ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN).getInt(CHECKSUM_AT), record);
  }

  private static int checksum(int number, byte[] record) {
    CRC32C crc = new CRC32C();
    crc.update(record, LENGTH_AT, record.length - LENGTH_AT);
    return (int) crc.getValue() ^ number;
  }
}
