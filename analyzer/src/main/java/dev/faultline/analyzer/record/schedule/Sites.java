package dev.faultline.analyzer.record.schedule;

import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.trace.code.MappedFile;
import java.nio.charset.StandardCharsets;

/**
 * Names an instruction in one {@code long} that holds in every run. protocol.h gives the layout.
 */
public final class Sites {
  /** The site lies between the load and the store of its instruction. */
  public static final long SPLIT = 1L << Protocol.SITE_SPLIT_BIT;

  /** It lies before the call that returns to its address. */
  public static final long CALL = 1L << Protocol.SITE_CALL_BIT;

  private static final int FNV_BASIS = 0x811c9dc5;
  private static final int FNV_PRIME = 0x01000193;

  private Sites() {}

  public static long of(int file, long offset) {
    return ((long) file << Protocol.SITE_FILE_SHIFT) | offsetOf(offset);
  }

  public static int fileOf(long site) {
    return (int) (site >>> Protocol.SITE_FILE_SHIFT);
  }

  public static long offsetOf(long site) {
    return site & (SPLIT - 1);
  }

  /** What stands for a file in its sites. */
  public static int numberOf(MappedFile file) {
    return file.mainProgram() ? Protocol.SITE_MAIN_PROGRAM : hashOf(nameOf(file));
  }

  public static String nameOf(MappedFile file) {
    return file.path().substring(file.path().lastIndexOf('/') + 1);
  }

  static int hashOf(String fileName) {
    int hash = FNV_BASIS;
    for (byte each : fileName.getBytes(StandardCharsets.UTF_8)) {
      hash = (hash ^ Byte.toUnsignedInt(each)) * FNV_PRIME;
    }
    return hash & Protocol.SITE_FILE_MASK;
  }
}
