package dev.faultline.trace.codec;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** A growing array of bytes. Numbers are LEB128, and signed ones are zigzagged first. */
public final class ByteSink {
  static final int LONGEST_NUMBER = 10;

  byte[] bytes = new byte[256];
  int length;

  public void clear() {
    length = 0;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  public void number(long value) {
    reserve(LONGEST_NUMBER);
    length = put(bytes, length, value);
  }

  public void signed(long value) {
    number(zigzag(value));
  }

  /** Writes a number where there is room for it, and returns the index after it. */
  static int put(byte[] out, int at, long value) {
    while ((value & ~0x7fL) != 0) {
      out[at++] = (byte) (value | 0x80);
      value >>>= 7;
    }
    out[at] = (byte) value;
    return at + 1;
  }

  static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }

  public void flag(boolean value) {
    number(value ? 1 : 0);
  }

  public void text(String value) {
    byte[] encoded = value.getBytes(StandardCharsets.UTF_8);
    number(encoded.length);
    append(encoded, encoded.length);
  }

  void hexadecimal(String digits) {
    byte[] decoded = HexFormat.of().parseHex(digits);
    number(decoded.length);
    append(decoded, decoded.length);
  }

  public void texts(List<String> values) {
    number(values.size());
    for (String value : values) {
      text(value);
    }
  }

  void append(byte[] source, int count) {
    reserve(count);
    System.arraycopy(source, 0, bytes, length, count);
    length += count;
  }

  void reserve(int more) {
    if (bytes.length - length < more) {
      bytes = Arrays.copyOf(bytes, Math.max(length + more, 2 * bytes.length));
    }
  }
}
